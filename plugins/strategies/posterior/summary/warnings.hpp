#pragma once

#include <vector>

#include "summary/beliefs.hpp"

namespace opinfer::posterior {

// Names the agents, and the steps, on which the data cannot tell.
std::vector<Warning> warnings_on(const Outcome& outcome);

}  // namespace opinfer::posterior
