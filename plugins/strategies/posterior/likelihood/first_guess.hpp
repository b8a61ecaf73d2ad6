#pragma once

#include <vector>

#include "sampler/search_space.hpp"

namespace opinfer::posterior {

// Under a rule that needs two voices, no single edge helps, and a chain that starts without any
// never finds one. So where opinions are states, this sets the sign of each pair in which one takes
// the other's state more often than it takes anybody's.
void start_with_imitators(const Problem& problem, const SearchSpace& space,
                          std::vector<int>& signs);

}  // namespace opinfer::posterior
