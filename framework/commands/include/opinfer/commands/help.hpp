#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "opinfer/commands/command.hpp"

namespace opinfer::cli {

bool asks_for_help(std::string_view word);

// The commands whose names start with `prefix`, each with its summary.
std::string overview_help(std::string_view prefix = {});

std::string command_help(const Command& command, const std::vector<Flag>& flags);

// Breaks text into lines of a terminal's width. All lines but the first start at `indent`.
std::string wrapped(std::string_view text, std::size_t indent = 0);

}  // namespace opinfer::cli
