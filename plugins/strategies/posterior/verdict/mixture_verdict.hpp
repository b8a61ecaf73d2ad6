#pragma once

#include "problem/problem.hpp"

namespace opinfer::posterior {

// Under a mixture the mean of a move says little, and tests on means miss even plain influence.
// Where a candidate is one, this adds a test on the likelihood to the estimate's verdict. It calls
// `strategy` on a part of the data.
void strengthen_verdict(const Strategy& strategy, const Problem& problem, Estimate& estimate);

}  // namespace opinfer::posterior
