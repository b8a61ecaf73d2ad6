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

}  // namespace opinfer::posterior
