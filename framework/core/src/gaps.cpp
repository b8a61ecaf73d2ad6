#include "opinfer/core/gaps.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer {

std::vector<AnswerPair> answer_pairs(const std::vector<State>& states) {
  std::vector<AnswerPair> pairs;
  std::vector<int> latest(states.empty() ? 0 : states.front().size(), -1);
  for (int t = 0; t < states.size(); ++t) {
    for (int i = 0; i < latest.size(); ++i) {
      if (is_missing(states[t][i])) continue;
      if (latest[i] >= 0 && t - latest[i] - 1 <= kLongestGap) pairs.push_back({i, latest[i], t});
      latest[i] = t;
    }
  }
  return pairs;
}

bool gaps_are_usual(const std::vector<AnswerPair>& pairs) {
  return 2 * std::ranges::count(pairs, 1, &AnswerPair::steps) < std::ssize(pairs);
}

std::vector<State> with_gaps_bridged(std::vector<State> states, Bridge bridge) {
  for (const AnswerPair& pair : answer_pairs(states)) {
    const int i = pair.agent;
    for (int t = pair.from + 1; t < pair.to; ++t) {
      const double way = bridge == Bridge::kHold ? 0 : 1.0 * (t - pair.from) / pair.steps();
      states[t][i] = std::lerp(states[pair.from][i], states[pair.to][i], way);
    }
  }
  return states;
}

Panel with_gaps_bridged(Panel panel, Bridge bridge) {
  for (Trajectory& trajectory : panel.trajectories) {
    trajectory.states = with_gaps_bridged(std::move(trajectory.states), bridge);
  }
  return panel;
}

}  // namespace opinfer
