#pragma once

#include <string>

// Where the checkout and the build are. Only locations.cpp is compiled with these paths, so that
// ccache serves the tests in every checkout alike.
namespace opinfer::test {

std::string in_source(const std::string& path);
std::string in_build(const std::string& path);

}  // namespace opinfer::test
