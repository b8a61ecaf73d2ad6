#pragma once

#include <string_view>

namespace opinfer {

// The release, as "MAJOR.MINOR.PATCH".
std::string_view version();

}  // namespace opinfer
