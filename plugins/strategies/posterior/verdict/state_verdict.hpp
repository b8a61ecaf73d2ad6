#pragma once

#include <optional>

#include "problem/problem.hpp"

namespace opinfer::posterior {

// Tests the null that nobody influences anybody, where opinions are states. Empty where the run is
// cut short.
std::optional<InfluenceVerdict> verdict_on_states(const Problem& problem);

}  // namespace opinfer::posterior
