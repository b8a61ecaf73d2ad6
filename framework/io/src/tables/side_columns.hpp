#pragma once

#include <vector>

#include "layout.hpp"

namespace opinfer::io {

// Fills in the topic, group, condition, inputs and traits that the options name, and returns their
// columns. One of them may have a second part, as a condition that also tells trajectories apart.
// Throws InputError.
std::vector<int> find_side_columns(const Sheet& sheet, const TableOptions& options, Layout& layout);

}  // namespace opinfer::io
