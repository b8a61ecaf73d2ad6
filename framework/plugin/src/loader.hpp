#pragma once

#include <filesystem>

#include "opinfer/plugin/plugin.hpp"

namespace opinfer {

// Opens a shared library for good, checks how it was built, and asks what it offers.
Plugin open_plugin(const std::filesystem::path& library);

// The folder that holds the opinfer libraries.
std::filesystem::path library_folder();

}  // namespace opinfer
