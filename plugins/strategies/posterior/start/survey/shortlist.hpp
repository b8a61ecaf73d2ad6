#pragma once

#include <vector>

#include "start/exact/exact_stage.hpp"

namespace opinfer::posterior {

// What the survey hands to the chains. It is empty where a group is small enough to need none.
struct Shortlist {
  struct Entry {
    int source;
    int target;
    double probability;
    int sign;
    bool trusted;  // Whether the survey explains the agents whom this edge would move.
  };

  std::vector<Entry> entries;
  double level = 0;  // The typical standard deviation of the noise, in spreads.
  // From 0, where the survey is sure of the network, to 1, where the chains have it all to find.
  double doubt = 1;
  double edges_left_out = 0;  // Expected among the pairs that were closed; one for each direction.
};

// The chains' time and memory grow with the open pairs. Where an agent has many, this surveys them
// all, and closes those that are not worth a chain's time. About `most` remain at most.
Shortlist draw_up_shortlist(const Problem& problem, int most, double effort,
                            Deductions& deductions);

}  // namespace opinfer::posterior
