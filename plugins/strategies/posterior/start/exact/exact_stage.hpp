#pragma once

#include <optional>
#include <utility>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

struct Deductions {
  PairTable pairs;
  // For each agent that is explained without error, neighbours that do so.
  std::vector<std::optional<std::vector<Neighbour>>> explained;
  // (source, target): an edge here would have left no trace. `pairs` has these as absent.
  std::vector<std::pair<int, int>> traceless;
  // Agents whose exact explanation disagrees with that of someone else on an edge between them.
  std::vector<int> contradicted;

  int movers = 0;  // The agents with something to explain.
  int explained_count = 0;

  explicit Deductions(const Problem& problem);
  // Whether there is no noise beyond rounding to speak of.
  bool is_mostly_exact() const { return 2 * explained_count > movers; }
};

// Explains whichever agents it can without error. Each one fixes a row of the network and, by
// symmetry, a column, which makes the others easier. On noisy data it soon gives up. See
// docs/search.md, "Exact search".
Deductions deduce(const Problem& problem, double effort);

}  // namespace opinfer::posterior
