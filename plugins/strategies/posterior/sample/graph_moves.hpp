#pragma once

#include <array>
#include <span>
#include <vector>

#include "model/graph_prior.hpp"

namespace opinfer::posterior {

// The moves on the graph, with each agent's rule and coefficients integrated out.
class GraphMoves {
 public:
  GraphMoves(ChainState& state, GraphPrior& prior) : state_(state), prior_(prior) {}

  // Some sweeps over the pairs, and then a draw of each agent's rule.
  void run(Random& random);

 private:
  struct Change {
    int pair;
    PairState state;
  };
  // An agent whom some changes touch, with its new links.
  struct Touched {
    int agent = 0;
    Links links;
    double score = 0;
  };

  void sweep(Random& random);
  void visit(int index, Random& random);
  void try_swap(int agent, Random& random);
  void propose(std::span<const Change> changes, double log_hastings, Random& random);
  std::span<Touched> touch(std::span<const Change> changes);
  double score_with(int agent, int candidate, int sign);

  ChainState& state_;
  GraphPrior& prior_;
  const SearchSpace& space_ = state_.setting.space;
  std::vector<double> scores_;  // By agent, log Z of its present links.
  std::array<Touched, 4> touched_;
};

}  // namespace opinfer::posterior
