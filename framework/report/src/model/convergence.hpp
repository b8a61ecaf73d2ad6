#pragma once

#include "draw/page.hpp"
#include "opinfer/core/estimate.hpp"

namespace opinfer::report {

// The section on the Markov chains, with their traces. There is none without diagnostics.
void add_convergence(Page& page, const Estimate& estimate);

}  // namespace opinfer::report
