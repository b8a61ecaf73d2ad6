#pragma once

#include <memory>
#include <vector>

#include "sample/draws.hpp"

namespace opinfer::posterior {

struct SamplerOptions {
  int chains = 0;  // 0 leaves the number to the plan.
  double effort = 1;
};

// How long the chains run. A stage ends after so much work or so many iterations of each chain,
// whichever comes first.
struct Plan {
  Plan(const Setting& setting, const Deductions& deductions, const Shortlist& shortlist,
       const SamplerOptions& options);

  struct Stage {
    double work;
    int iterations;
  };

  int chains;
  int fewest_iterations;
  Stage warm_up;
  Stage sampling;
  int unexplained = 0;  // The agents who have something to explain, and a choice left.
};

struct Sampled {
  std::vector<std::unique_ptr<Chain>> chains;
  std::vector<ChainDraws> draws;  // By chain.
  int warm_up = 0;                // Iterations of each.
  double work_of_iteration = 0;
  bool finished = true;
};

// Warms the chains up, and runs them until they have converged or reach their cap of work.
Sampled sample_posterior(const Setting& setting, const Start& start, const Plan& plan);

}  // namespace opinfer::posterior
