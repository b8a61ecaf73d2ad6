#pragma once

#include "model/priors.hpp"
#include "opinfer/core/estimate.hpp"
#include "problem/problem.hpp"
#include "start/exact/exact_stage.hpp"

namespace opinfer::posterior {

// Where the exact search has proved the edges of several agents, the null needs no further test.
std::optional<InfluenceVerdict> verdict_by_exact_fit(const Problem& problem,
                                                     const Deductions& deductions);

// Tests the null that nobody influences anybody, with all disturbances allowed. `estimate` only
// words the finding; the p-value rests on a fit without any edge. Empty if the run was stopped.
// See docs/model.md, "The influence test".
std::optional<InfluenceVerdict> test_influence(const Problem& problem, const Priors& priors,
                                               const Estimate& estimate);

}  // namespace opinfer::posterior
