#pragma once

#include "problem/problem.hpp"

namespace opinfer::posterior {

// The sampler's time and memory grow with the open pairs. Where an agent has more than `most`,
// this closes those that a forward regression finds least promising for both their ends.
void screen_pairs(const Problem& problem, int most, PairTable& pairs);

}  // namespace opinfer::posterior
