#pragma once

#include <vector>

// Functions of the draws of one quantity, as in Vehtari, Gelman, Simpson, Carpenter and Bürkner
// (2021), "Rank-normalization, folding, and localization: an improved R-hat".
namespace opinfer::mcmc {

using Draws = std::vector<std::vector<double>>;  // By chain. All are of one length.

// The greater of the rank-normalised split R-hat of the draws, and that of their distances from
// the median. It is 1 for a constant, and unlimited with fewer than four draws in a chain.
double r_hat(const Draws& draws);

// The effective sample size of the rank-normalised draws, over all chains.
double bulk_effective_size(const Draws& draws);

// The Monte Carlo standard error of the mean.
double monte_carlo_error(const Draws& draws);

// Each value's place among all, from 0 to 1. Equal values share theirs.
std::vector<double> fractional_ranks(const std::vector<double>& values);

}  // namespace opinfer::mcmc
