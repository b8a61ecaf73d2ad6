#include "opinfer/core/panel.hpp"

#include "opinfer/core/transition.hpp"

namespace opinfer {
namespace {

double first_opinion(const Trajectory& trajectory, std::size_t agent) {
  for (const State& state : trajectory.states) {
    if (!is_missing(state[agent])) return state[agent];
  }
  return kMissing;
}

}  // namespace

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
