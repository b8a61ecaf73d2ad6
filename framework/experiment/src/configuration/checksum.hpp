#pragma once

#include <filesystem>
#include <string>
#include <string_view>

namespace opinfer::detail {

// CRC-64 in hexadecimal. It tells accidents apart, not forgeries.
std::string checksum(std::string_view bytes);

// Throws InputError for what cannot be read twice, such as a pipe.
std::string file_checksum(const std::filesystem::path& path);

}  // namespace opinfer::detail
