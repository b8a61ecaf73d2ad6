#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "sheet.hpp"

// What simulators write: NetLogo's BehaviorSpace, and the lists that Mesa and pandas put in a cell.
namespace opinfer::io {

inline constexpr std::string_view kNetLogoRun = "[run number]";
inline constexpr std::string_view kNetLogoStep = "[step]";

// Throws InputError for BehaviorSpace's other layouts, which hold no table of steps.
void check_simulator_output(const Cells& cells);

// The columns of BehaviorSpace's parameters, which stand between the run and the step.
std::vector<int> simulation_parameters(const Sheet& sheet);

// Where a column holds everyone's opinion as a list, "[0.3 0.6]" or "[0.3, 0.6]", the table with a
// column for each agent in its place. Of the other columns it keeps those that `options` name and
// those of the time and the run, and it takes that column out of `options`. Throws InputError.
std::optional<Cells> with_lists_unfolded(const Sheet& sheet, TableOptions& options);

}  // namespace opinfer::io
