#pragma once

#include <optional>
#include <vector>

#include "sampler/chain.hpp"

namespace opinfer::posterior {

// A member whom everybody heeds and an unseen source explain the same moves, and no step of a chain
// leads from one explanation to the other. So where the chain's sources pull as one member would,
// this gives the chain's graph with that member as a hub, for a rival chain to start from.
std::optional<std::vector<int>> signs_with_hub(const Problem& problem, const SearchSpace& space,
                                               const Chain& chain);

}  // namespace opinfer::posterior
