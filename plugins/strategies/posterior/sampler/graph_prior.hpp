#pragma once

#include <vector>

#include "sampler/degree_prior.hpp"

namespace opinfer::posterior {

// The prior on signed graphs: DegreePrior for the positive edges, times a factor for the negative
// ones. Those run among some of the agents, with a density of their own. See docs/model.md, "The
// graph".
class GraphPrior {
 public:
  GraphPrior(const Problem& problem, const SearchSpace& space);

  // Records that a pair went from one sign to another, and returns the change in the log prior.
  double change(const Pair& pair, int from, int to);
  void update(Random& random) { positive_.update(random); }
  double log_prior() const { return positive_.log_prior() + log_negative_part(); }
  void list_learned(std::vector<Learned*>& list) { list.push_back(&positive_.base()); }
  double typical_log_odds() const { return positive_.typical_log_odds(); }
  double density() const { return positive_.density(); }

 private:
  double log_negative_part() const;

  int size_;
  bool directed_;
  DegreePrior positive_;
  // α₁ and α₀: the prior counts of agents with a negative edge, and without one.
  double prior_members_ = 0;
  double prior_others_ = 0;
  int negative_edges_ = 0;
  int negative_agents_ = 0;
  std::vector<int> negative_degree_;
};

}  // namespace opinfer::posterior
