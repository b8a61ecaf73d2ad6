#include "problem/turns.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "opinfer/plugin/suitability.hpp"

namespace opinfer::posterior {

int waits_per_row(Schedule schedule, int agents) {
  // About one and a half rows for each turn: the neighbours hardly change in between.
  return std::max(1, static_cast<int>(0.7 / turn_probability(schedule, agents)));
}

std::vector<Transition> turns_of(const LearnRequest& request, Schedule schedule, int agent) {
  std::vector<Transition> rows = transitions_of(request.data, agent);
  if (schedule == Schedule::kTogether) return rows;
  const bool keeps_some = are_discrete(request.rules);
  const int period = waits_per_row(schedule, request.data.size());
  std::vector<Transition> kept;
  int waits = 0;
  for (const Transition& row : rows) {
    if (row.change() != 0 || (keeps_some && waits++ % period == period / 2)) kept.push_back(row);
  }
  return kept;
}

void expose_pairs(const LearnRequest& request, Schedule schedule, Panel& panel) {
  if (schedule != Schedule::kOnePair || are_discrete(request.rules)) return;
  std::vector<int> everybody(panel.size());
  std::iota(everybody.begin(), everybody.end(), 0);
  const auto movers_in = [&](int k, int t) {
    const std::vector<State>& states = request.data.trajectories[k].states;
    std::vector<int> movers;
    std::ranges::copy_if(everybody, std::back_inserter(movers),
                         [&](int i) { return std::abs(states[t + 1][i] - states[t][i]) > 0; });
    return movers;
  };
  std::vector<std::set<int>> partners(panel.size());
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    for (int t = 0; t + 1 < panel.trajectories[k].states.size(); ++t) {
      const std::vector<int> movers = movers_in(k, t);
      if (movers.size() < 2 || request.knowledge.directed) continue;
      partners[movers[0]].insert(movers[1]);
      partners[movers[1]].insert(movers[0]);
    }
  }
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    Trajectory& trajectory = panel.trajectories[k];
    if (!trajectory.exposure.empty()) continue;
    for (int t = 0; t + 1 < trajectory.states.size(); ++t) {
      const std::vector<int> movers = movers_in(k, t);
      Exposure& seen = trajectory.exposure.emplace_back(panel.size());
      if (movers.size() == 2) {
        seen[movers[0]] = {movers[1]};
        seen[movers[1]] = {movers[0]};
      } else if (movers.size() == 1) {
        const std::set<int>& known = partners[movers[0]];
        seen[movers[0]] = known.empty() ? everybody : std::vector(known.begin(), known.end());
      }
    }
  }
}

}  // namespace opinfer::posterior
