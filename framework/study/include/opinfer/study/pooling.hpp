#pragma once

#include <vector>

#include "opinfer/core/estimate.hpp"

namespace opinfer {

// For each group, the priors that the *other* groups suggest for the numbers that agents share.
// `beliefs` has each group's Estimate::population, from a fit of that group alone. A number that no
// other group reports is left out.
std::vector<ByName<NormalLaw>> pooled_priors(const std::vector<ByName<PopulationBelief>>& beliefs);

}  // namespace opinfer
