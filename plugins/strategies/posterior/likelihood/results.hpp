#pragma once

#include "summary/beliefs.hpp"

namespace opinfer::posterior {

// Adds the schedule, and puts right what the general summary says of noise: states have none, and
// a mixture has its own.
void add_likelihood_results(const Outcome& outcome, Estimate& estimate);

}  // namespace opinfer::posterior
