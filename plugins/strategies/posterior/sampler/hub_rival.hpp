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

// The way back: where most of the group heed one member, the chain's graph without those edges.
std::optional<std::vector<int>> signs_without_hub(const Problem& problem, const SearchSpace& space,
                                                  const Chain& chain);

// By how much a hub must lead, in log mass. In one discussion some member often lies near the
// source by luck, and the masses are too rough to tell the two apart. In several that luck is rare.
double hub_margin(const Problem& problem);

}  // namespace opinfer::posterior
