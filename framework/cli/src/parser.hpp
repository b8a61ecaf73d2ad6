#pragma once

#include <optional>
#include <string>
#include <vector>

#include "opinfer/commands/command.hpp"

namespace opinfer::cli {

// Reads the words after the command's name. Empty where they asked for help, which is then printed.
// Throws InputError for bad usage.
std::optional<Arguments> parse_arguments(const Command& command, std::vector<std::string> words);

}  // namespace opinfer::cli
