#pragma once

#include <filesystem>
#include <string_view>
#include <vector>

#include "opinfer/commands/command.hpp"
#include "opinfer/experiment/experiment.hpp"

namespace opinfer::cli {

// --set, and the flags of the settings with these paths. A path that ends in a dot is a section.
std::vector<Flag> setting_flags(const std::vector<std::string_view>& paths);

// The experiment that the file, where there is one, and then those flags describe. It also obeys
// the experiment's `quiet`.
Experiment experiment_of(const Arguments& arguments, const std::vector<Flag>& flags,
                         const std::filesystem::path& file = {});

}  // namespace opinfer::cli
