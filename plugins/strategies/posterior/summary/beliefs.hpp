#pragma once

#include <vector>

#include "sampler/sampler.hpp"

namespace opinfer::posterior {

// All that the stages found.
struct Outcome {
  const Problem& problem;
  const SearchSpace& space;
  const Deductions& deductions;
  Sampled& sampled;
  const std::vector<Explanation>& point;

  bool is_exact() const { return deductions.is_mostly_exact(); }
};

// Fills in the probabilities, the intervals, the noise and the samples.
void add_beliefs(const Outcome& outcome, Estimate& estimate);

}  // namespace opinfer::posterior
