#include "opinfer/core/panel.hpp"

#include <optional>

#include "opinfer/core/transition.hpp"

namespace opinfer {
namespace {

double first_opinion(const Trajectory& trajectory, std::size_t agent) {
  for (const State& state : trajectory.states) {
    if (!is_missing(state[agent])) return state[agent];
  }
  return kMissing;
}

// The observed steps on either side of a skip.
struct Skip {
  int last;
  int next;
};

std::optional<Skip> skip_at(const std::vector<State>& states, int agent, int step) {
  if (!is_missing(states[step][agent])) return {};
  Skip skip{step - 1, step + 1};
  while (skip.last >= 0 && skip.next < states.size() && skip.next - skip.last - 1 <= kLongestSkip) {
    if (is_missing(states[skip.last][agent])) {
      --skip.last;
    } else if (is_missing(states[skip.next][agent])) {
      ++skip.next;
    } else {
      return skip;
    }
  }
  return {};
}

}  // namespace

bool Trajectory::skips(int agent, int step) const {
  return skip_at(states, agent, step).has_value();
}

Panel with_skips_bridged(const Panel& panel, Bridge bridge) {
  Panel bridged = panel;
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    const std::vector<State>& states = panel.trajectories[k].states;
    for (int t = 0; t < states.size(); ++t) {
      for (int agent = 0; agent < panel.size(); ++agent) {
        const std::optional<Skip> skip = skip_at(states, agent, t);
        if (!skip) continue;
        const double way =
            bridge == Bridge::kHold ? 0 : 1.0 * (t - skip->last) / (skip->next - skip->last);
        bridged.trajectories[k].states[t][agent] =
            std::lerp(states[skip->last][agent], states[skip->next][agent], way);
      }
    }
  }
  return bridged;
}

State Trajectory::anchors() const {
  State first(states.empty() ? 0 : states.front().size());
  for (std::size_t agent = 0; agent < first.size(); ++agent) {
    first[agent] = first_opinion(*this, agent);
  }
  return first;
}

std::vector<Transition> transitions_of(const Panel& panel, int agent) {
  std::vector<Transition> transitions;
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    const std::vector<State>& states = panel.trajectories[k].states;
    const double anchor = first_opinion(panel.trajectories[k], agent);
    for (int t = 0; t + 1 < states.size(); ++t) {
      if (is_missing(states[t][agent]) || is_missing(states[t + 1][agent])) continue;
      transitions.push_back({{agent, states[t], anchor}, states[t + 1][agent], k, t});
    }
  }
  return transitions;
}

}  // namespace opinfer
