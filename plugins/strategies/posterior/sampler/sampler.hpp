#pragma once

#include <memory>
#include <vector>

#include "sampler/posterior_means.hpp"
#include "search/shortlist.hpp"

namespace opinfer::posterior {

struct SamplerOptions {
  int chains = 0;  // 0 leaves the number to the plan.
  double effort = 1;
};

struct Sampled {
  std::vector<std::unique_ptr<Chain>> chains;  // The most probable first.
  std::vector<PosteriorMeans> chain_means;     // By chain.
  PosteriorMeans pooled;
  bool finished = true;
  double edges_left_out = 0;  // As in Shortlist.
};

// A noise level at which the data say little, so that a chain roams freely.
double highest_level(const Problem& problem);
// The lowest noise level, in spreads, that the sampler assumes.
double lowest_level(const Problem& problem);

Sampled sample_posterior(const Problem& problem, const SearchSpace& space,
                         const Deductions& deductions, const Shortlist& shortlist,
                         const SamplerOptions& options);

}  // namespace opinfer::posterior
