#pragma once

#include <optional>
#include <vector>

#include "problem/confidence_bound.hpp"

namespace opinfer::posterior {

// A possible edge, or unless directed a possible pair of edges.
struct Pair {
  int source;
  int target;
  int at_target;  // The source's place among the target's candidates.
  int at_source;  // The reverse; -1 where directed.
  bool may_be_absent;
  bool may_be_positive;
  bool may_be_negative;

  bool allows(int sign) const {
    return sign == 0 ? may_be_absent : sign > 0 ? may_be_positive : may_be_negative;
  }
};

// What all chains share: the pairs that are left, and each agent's features for them.
struct SearchSpace {
  struct Agent {
    DesignMatrix design;
    std::vector<std::optional<CrossingTable>> crossing_tables;  // By rule.
    std::vector<int> pairs;                                     // By candidate.
    int possible_sources = 0;                                   // Before any look at the data.
  };

  SearchSpace(const Problem& problem, const PairTable& settled, int traceless_pairs);

  std::optional<int> pair_of(int source, int target) const;

  std::vector<Agent> agents;
  std::vector<Pair> pairs;
  std::vector<int> open_pairs;   // Those with a choice.
  double informative_pairs = 0;  // On the density: neither ruled out beforehand nor traceless.
};

}  // namespace opinfer::posterior
