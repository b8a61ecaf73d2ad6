#pragma once

#include "model/state.hpp"

namespace opinfer::posterior {

// The model has a little noise even where the data have none. This fits a linear rule's
// coefficients to the last digit, wherever that can be done, and gives a bound its best place.
void refit_exactly(const ChainState& state, Agent& agent);

}  // namespace opinfer::posterior
