#pragma once

#include <vector>

#include "summary/beliefs.hpp"

namespace opinfer::posterior {

// Names the agents, and the steps, on which the data cannot tell. It tries other rules on the
// outcome's state, and so must come last.
void add_warnings(const Outcome& outcome, Estimate& estimate);

}  // namespace opinfer::posterior
