#pragma once

#include <optional>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

struct Attempt;

// What follows once an agent's moves have been explained without error.
struct ExactFit {
  struct Claim {
    int source;
    EdgeStatus status;
  };

  std::vector<Claim> claims;          // On the pairs that were open, where the data leave no doubt.
  std::vector<Neighbour> neighbours;  // One set that explains it.
  std::vector<int> traceless;         // An edge from these would never have been used.
  bool is_far_fetched = false;        // Such a fit waits until no search gives another.
  std::vector<int> undecided;         // The candidates without a claim, by rising index.

  // Fills `undecided`. That implies the claims of absence, which are many, and so they are dropped.
  void list_undecided(const Attempt& attempt);
  bool rules_out(int source) const;  // Only after that.
};

// One attempt at one agent.
struct Attempt {
  const Problem& problem;
  const PairTable& pairs;
  int agent;
  int width;  // Of the beam.
  // The sources to consider, by rising index. An exact fit rules out all others.
  const std::vector<int>& candidates;

  Attempt with_width(int other_width) const {
    return {problem, pairs, agent, other_width, candidates};
  }
  EdgeStatus status(int source) const { return pairs.at(source, agent); }
  // The error, in spreads, that rounding alone may cause in one row.
  double tolerance() const { return 2 * problem.data_scale.resolution; }
};

std::optional<ExactFit> explain_linear(const Attempt& attempt);
// The same, but only by some of `guess`, which must rise. Far quicker among many candidates.
std::optional<ExactFit> confirm_linear(const Attempt& attempt, const std::vector<int>& guess);
// `start` holds neighbours to begin with, beside the known ones.
std::optional<ExactFit> explain_bounded_confidence(const Attempt& attempt,
                                                   const std::vector<int>& start = {});
std::optional<ExactFit> explain_general(const Attempt& attempt);

}  // namespace opinfer::posterior
