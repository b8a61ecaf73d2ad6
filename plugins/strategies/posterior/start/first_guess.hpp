#pragma once

#include <vector>

#include "problem/search_space.hpp"

namespace opinfer::posterior {

// Under a rule that needs two voices, no single edge helps, and a chain that starts without any
// never finds one. So where opinions are states, this gives each pair in which one takes
// the other's state more often than it takes anybody's.
std::vector<int> imitating_pairs(const Problem& problem, const SearchSpace& space);

}  // namespace opinfer::posterior
