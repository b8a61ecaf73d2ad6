#pragma once

#include <string>
#include <string_view>

namespace opinfer::io {

// With each character reference replaced: "&#233;" and "&#xE9;", and where `named` also "&eacute;"
// and "&amp;". An unknown one stays as it is.
std::string without_references(std::string_view text, bool named);

}  // namespace opinfer::io
