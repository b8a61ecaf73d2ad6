#include "likelihood/turns.hpp"

#include <algorithm>
#include <numeric>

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
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    Trajectory& trajectory = panel.trajectories[k];
    if (!trajectory.exposure.empty()) continue;
    const std::vector<State>& states = request.data.trajectories[k].states;
    for (std::size_t t = 0; t + 1 < states.size(); ++t) {
      std::vector<int> movers;
      std::ranges::copy_if(everybody, std::back_inserter(movers),
                           [&](int i) { return std::abs(states[t + 1][i] - states[t][i]) > 0; });
      Exposure& seen = trajectory.exposure.emplace_back(panel.size());
      // One who moves alone may have met anybody.
      for (const int mover : movers) seen[mover] = movers.size() == 2 ? movers : everybody;
    }
  }
}

}  // namespace opinfer::posterior
