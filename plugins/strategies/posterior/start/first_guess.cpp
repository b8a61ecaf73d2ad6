#include "start/first_guess.hpp"

#include <cmath>

namespace opinfer::posterior {

// Of n rows in which a source differs from the agent, the agent takes its state in h. With p that
// rate over all sources, z = (h - n p) / √(n p (1 - p)).
std::vector<int> imitating_pairs(const Problem& problem, const SearchSpace& space) {
  constexpr double kLeastZ = 1.5;  // Summed over the ends that the pair moves.
  std::vector<double> scores(space.pairs.size());
  for (int i = 0; i < problem.size(); ++i) {
    const std::vector<int>& sources = space.agents[i].candidates;
    Eigen::ArrayXd chances = Eigen::ArrayXd::Zero(sources.size());
    Eigen::ArrayXd taken = chances;
    for (const Transition& row : problem.agents[i].transitions) {
      for (int k = 0; k < sources.size(); ++k) {
        if (row.before.gap(sources[k]) == 0) continue;
        ++chances[k];
        taken[k] += static_cast<double>(row.after == row.before.opinions[sources[k]]);
      }
    }
    const double rate = (taken.sum() + 1) / (chances.sum() + 2);
    const Eigen::ArrayXd z = (taken - rate * chances) / (rate * (1 - rate) * (chances + 1)).sqrt();
    for (int k = 0; k < sources.size(); ++k) scores[space.agents[i].pairs[k]] += z[k];
  }
  std::vector<int> pairs;
  for (int pair = 0; pair < scores.size(); ++pair) {
    if (scores[pair] > kLeastZ) pairs.push_back(pair);
  }
  return pairs;
}

}  // namespace opinfer::posterior
