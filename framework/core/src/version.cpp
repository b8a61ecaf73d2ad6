#include "opinfer/core/version.hpp"

namespace opinfer {

std::string_view version() { return OPINFER_VERSION; }

}  // namespace opinfer
