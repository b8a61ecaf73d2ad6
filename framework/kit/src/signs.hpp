#pragma once

#include <vector>

#include "support_fit.hpp"

namespace opinfer::kit {

// False where the rule needs a negative edge and there is none.
bool signs_suit(const Declaration& declaration, const std::vector<Neighbour>& neighbours);

// The best fit on exactly these neighbours, with a sign chosen for each whose sign is 0. Its error
// is unlimited where the rule needs a negative edge and none can be had.
Fit fit_with_signs(SupportFitter& fitter, std::vector<Neighbour> neighbours);

}  // namespace opinfer::kit
