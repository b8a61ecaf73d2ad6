#pragma once

#include "summary/beliefs.hpp"

namespace opinfer::posterior {

// Splits each move into what neighbours, the anchor, each disturbance and noise add to it, and
// gives each part's share of the summed squares.
ByName<double> movement_shares(const Outcome& outcome);

}  // namespace opinfer::posterior
