#pragma once

#include "opinfer/core/estimate.hpp"
#include "problem/problem.hpp"

namespace opinfer::posterior {

// Tests the null that nobody influences anybody, with all disturbances allowed. `estimate` only
// words the finding; the p-value rests on a fit without any edge. Empty if the run was stopped.
// See docs/model.md, "The influence test".
std::optional<InfluenceVerdict> test_influence(const Problem& problem, const Estimate& estimate);

}  // namespace opinfer::posterior
