#pragma once

#include "sample/chain.hpp"

namespace opinfer::posterior {

// Roughly the log of the posterior mass around a chain's state: the joint density, with each
// agent's rule, coefficients and slips integrated out, plus the entropy of what else is drawn
// (Chib, 1995). It only tells the warm-up which starts have led nowhere.
double log_posterior_mass(Chain& chain);

}  // namespace opinfer::posterior
