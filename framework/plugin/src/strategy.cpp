#include "opinfer/plugin/strategy.hpp"

#include <algorithm>

namespace opinfer {

AgentConstraints constraints_of(const LearnRequest& request, int agent) {
  const auto observed_together = [&](int other) {
    return std::ranges::any_of(request.data.trajectories, [&](const Trajectory& trajectory) {
      return std::ranges::any_of(trajectory.states, [&](const State& state) {
        return !is_missing(state[agent]) && !is_missing(state[other]);
      });
    });
  };

  AgentConstraints constraints;
  const Knowledge& knowledge = request.knowledge;
  for (int other = 0; other < request.data.size(); ++other) {
    if (other == agent) continue;
    const EdgeStatus status = knowledge.edge(other, agent);
    if (is_present(status)) {
      const int sign = status == EdgeStatus::kPositive   ? 1
                       : status == EdgeStatus::kNegative ? -1
                                                         : 0;
      constraints.required.push_back({other, sign});
    } else if (status == EdgeStatus::kAbsent || !observed_together(other)) {
      constraints.excluded.push_back(other);
    }
  }

  const auto known = request.knowledge.rules.find(agent);
  if (known != request.knowledge.rules.end()) {
    constraints.rules = {
        static_cast<int>(&find_rule(request.rules, known->second) - request.rules.data())};
  } else {
    for (int rule = 0; rule < request.rules.size(); ++rule) constraints.rules.push_back(rule);
  }
  return constraints;
}

}  // namespace opinfer
