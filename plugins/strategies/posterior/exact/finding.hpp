#pragma once

#include <optional>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

// What follows once an agent's moves have been explained without error.
struct Finding {
  struct Claim {
    int source;
    EdgeStatus status;
  };

  std::vector<Claim> claims;          // On the pairs that were open, where the data leave no doubt.
  std::vector<Neighbour> neighbours;  // One set that explains it.
  std::vector<int> traceless;         // An edge from these would never have been used.
  bool is_far_fetched = false;        // Such a finding waits until no search gives another.
};

// One attempt at one agent.
struct Attempt {
  const Problem& problem;
  const PairTable& pairs;
  int agent;
  int width;  // Of the beam.

  EdgeStatus status(int source) const { return pairs.at(source, agent); }
  // The error, in spreads, that rounding alone may cause in one row.
  double tolerance() const { return 2 * problem.units.resolution; }
};

std::optional<Finding> explain_linear(const Attempt& attempt);
// `start` holds neighbours to begin with, beside the known ones.
std::optional<Finding> explain_gated(const Attempt& attempt, const std::vector<int>& start = {});
std::optional<Finding> explain_general(const Attempt& attempt);

}  // namespace opinfer::posterior
