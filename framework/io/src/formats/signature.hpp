#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace opinfer::io {

enum class FileKind : std::int8_t { kText, kGzip, kZip, kStata, kSpss };

// By its first bytes. Throws InputError, with a remedy, for a binary format that is not read.
FileKind kind_of(std::string_view bytes, const std::string& name);

}  // namespace opinfer::io
