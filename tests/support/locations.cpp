#include "locations.hpp"

namespace opinfer::test {

std::string in_source(const std::string& path) { return OPINFER_SOURCE_FOLDER "/" + path; }
std::string in_build(const std::string& path) { return OPINFER_BUILD_FOLDER "/" + path; }

}  // namespace opinfer::test
