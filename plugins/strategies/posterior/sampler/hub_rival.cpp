#include "sampler/hub_rival.hpp"

#include "sampler/probability.hpp"

namespace opinfer::posterior {

std::optional<std::vector<int>> signs_with_hub(const Problem& problem, const SearchSpace& space,
                                               const Chain& chain) {
  constexpr int kMostAgents = 200;  // The search below visits all pairs.
  constexpr double kLeastExplained = 0.5;
  if (problem.size() > kMostAgents) return {};
  // By member: the sum of squares of the sources' pulls that a pull towards it explains.
  Eigen::VectorXd explained = Eigen::VectorXd::Zero(problem.size());
  double total = 0;
  for (int i = 0; i < problem.size(); ++i) {
    // A shock beside a pull to the mean is a source too.
    using enum Disturbance::Kind;
    const Disturbances& drawn = chain.disturbances();
    Eigen::VectorXd pulls = drawn.moves(i, kSource) + drawn.moves(i, kShock);
    if (pulls.isZero()) continue;
    for (const auto kind : {kSettling, kGroupMean, kUnseen}) pulls += drawn.moves(i, kind);
    total += pulls.squaredNorm();
    Eigen::VectorXd gaps(pulls.size());
    for (int member = 0; member < problem.size(); ++member) {
      if (member == i) continue;
      for (int row = 0; row < gaps.size(); ++row) {
        gaps[row] = problem.agents[i].transitions[row].before.gap(member);
      }
      explained[member] += square(std::max(gaps.normalized().dot(pulls), 0.0));
    }
  }
  int hub = 0;
  if (!(explained.maxCoeff(&hub) > kLeastExplained * total)) return {};
  std::vector<int> signs = chain.signs();
  for (int i = 0; i < problem.size(); ++i) {
    const std::optional<int> pair = i == hub ? std::nullopt : space.pair_of(hub, i);
    if (pair && space.pairs[*pair].allows(1)) signs[*pair] = 1;
  }
  if (signs == chain.signs()) return {};
  return signs;
}

std::optional<std::vector<int>> signs_without_hub(const Problem& problem, const SearchSpace& space,
                                                  const Chain& chain) {
  std::vector<int> signs = chain.signs();
  const auto is_free_edge = [&](int pair) {
    return signs[pair] > 0 && space.pairs[pair].may_be_absent;
  };
  std::vector<std::vector<int>> heard(problem.size());  // By member: the pairs in which it is.
  for (int pair = 0; pair < signs.size(); ++pair) {
    if (!is_free_edge(pair)) continue;
    heard[space.pairs[pair].source].push_back(pair);
    if (!problem.directed()) heard[space.pairs[pair].target].push_back(pair);
  }
  constexpr int kFewestFollowers = 8;
  const std::vector<int>& of_hub = *std::ranges::max_element(heard, {}, &std::vector<int>::size);
  if (of_hub.size() < std::max(kFewestFollowers, 2 * problem.size() / 3)) return {};
  for (const int pair : of_hub) signs[pair] = 0;
  return signs;
}

double hub_margin(const Problem& problem) {
  constexpr double kPerFollower = 3;
  return kPerFollower * std::min(problem.size() - 1, 20) /
         square(problem.filled.trajectories.size());
}

}  // namespace opinfer::posterior
