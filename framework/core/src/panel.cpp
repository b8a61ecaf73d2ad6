#include "opinfer/core/panel.hpp"

#include <algorithm>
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

bool all_missing(const std::vector<double>& values) {
  return std::ranges::all_of(values, is_missing);
}

double Transform::apply(double value) const {
  if (kind == Kind::kIdentity || is_missing(value)) return value;
  const double above_low = std::log(std::max(value - bounds.low, 0.0));
  return kind == Kind::kLog ? above_low : above_low - std::log(std::max(bounds.high - value, 0.0));
}

double Transform::invert(double transformed) const {
  if (kind == Kind::kIdentity) return transformed;
  if (kind == Kind::kLog) return bounds.low + std::exp(transformed);
  return bounds.low + (bounds.high - bounds.low) / (1 + std::exp(-transformed));
}

bool Trajectory::skips(int agent, int step) const {
  return skip_at(states, agent, step).has_value();
}

bool Trajectory::exposes(int source, int target, int time) const {
  if (exposure.empty() || source == target) return true;
  return std::ranges::binary_search(exposure[std::min<int>(time, exposure.size() - 1)][target],
                                    source);
}

void Trajectory::truncate(int count) {
  const auto shorten = [&](auto& by_time) {
    if (by_time.size() > count) by_time.resize(count);
  };
  shorten(states);
  shorten(times);
  shorten(exposure);
  for (std::vector<State>& input : inputs) shorten(input);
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

double Situation::earlier(int other, int lag) const {
  for (int t = std::max(time - lag, 0); history != nullptr && t < time; ++t) {
    if (!is_missing(history->states[t][other])) return history->states[t][other];
  }
  return seen(other);
}

double Situation::input(int k, int lead) const {
  if (history == nullptr || k >= history->inputs.size()) return 0;
  const std::vector<State>& values = history->inputs[k];
  const int t = time + lead;
  return t < 0 || t >= values.size() || is_missing(values[t][agent]) ? 0 : values[t][agent];
}

double Situation::signal(int k) const {
  if (history == nullptr || k >= history->inputs.size() || time >= history->inputs[k].size()) {
    return own();
  }
  // A value beyond the bounds of the scale is no opinion, just as a missing one is not.
  const double opinion = history->opinion_of(history->inputs[k][time][agent]);
  return std::isfinite(opinion) ? opinion : own();
}

double Situation::trait(int other, int k) const {
  return history == nullptr || k >= history->traits.size() ? kMissing : history->traits[k][other];
}

Situation Situation::on_topic(int other_topic) const {
  if (other_topic == topic()) return *this;
  const Trajectory& other = history[other_topic - history->topic];
  return {agent, other.states[time], first_opinion(other, agent), &other, time};
}

std::vector<Transition> transitions_of(const Panel& panel, int agent) {
  std::vector<Transition> transitions;
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    const std::vector<State>& states = panel.trajectories[k].states;
    const double anchor = first_opinion(panel.trajectories[k], agent);
    for (int t = 0; t + 1 < states.size(); ++t) {
      if (is_missing(states[t][agent]) || is_missing(states[t + 1][agent])) continue;
      transitions.push_back(
          {{agent, states[t], anchor, &panel.trajectories[k], t}, states[t + 1][agent], k, t});
    }
  }
  return transitions;
}

}  // namespace opinfer
