#pragma once

#include <vector>

#include "summary/pooled.hpp"

namespace opinfer::posterior {

// One model: the probable edges, each agent's most probable rule that suits them, the probable
// disturbances, and the posterior means of all their numbers given those.
struct PointEstimate {
  Chain& chain;  // It is left at the estimate.
  Model model;
  std::vector<std::vector<AgentModel>> draws;  // By agent, given its edges and rule.
  double unchanged = 0;  // The share of the moves in which a rule did not act.
};

// A `threshold` of 0 is chosen from the probabilities.
PointEstimate point_estimate(Sampled& sampled, const Pooled& pooled, double threshold);

}  // namespace opinfer::posterior
