// The long-run mean is differentiated in reverse: a sensitivity is carried back from the resting
// state to the start through each step's Jacobian. That costs a few simulations, where nudging
// each agent in turn would cost one for every agent.

#include <algorithm>
#include <cmath>
#include <numeric>

#include "extent.hpp"
#include "opinfer/analysis/long_run.hpp"

namespace opinfer {
namespace {

// Whose opinions each free agent's update reads, its own included. A mere predictor may read more
// than its neighbours, which shows when the others' opinions are changed.
std::vector<std::vector<int>> inputs_by_agent(const ScenarioDynamics& dynamics) {
  const int count = dynamics.model().size();
  const double extent = extent_of(dynamics);
  State start = dynamics.start();
  std::vector<std::vector<int>> inputs(count);
  for (int i = 0; i < count; ++i) {
    if (!dynamics.is_free(i)) continue;
    inputs[i] = {i};
    for (const Neighbour& other : dynamics.model().agents[i].neighbours) {
      inputs[i].push_back(other.agent);
    }
    State changed = start;
    for (int j = 0; j < count; ++j) changed[j] += 0.01 * extent * (2 + std::sin(j));
    for (const int j : inputs[i]) changed[j] = start[j];
    const double anchor = dynamics.anchors()[i];
    if (dynamics.step(i, changed, anchor) != dynamics.step(i, start, anchor)) {
      inputs[i].resize(count);
      std::iota(inputs[i].begin(), inputs[i].end(), 0);
    }
    std::erase_if(inputs[i], [&](int j) { return is_missing(start[j]); });
  }
  return inputs;
}

class Sensitivity {
 public:
  explicit Sensitivity(const ScenarioDynamics& dynamics)
      : dynamics_(dynamics),
        nudge_(1e-5 * extent_of(dynamics)),
        inputs_(inputs_by_agent(dynamics)),
        slopes_(inputs_.size()),
        anchor_slopes_(inputs_.size()),
        to_state_(inputs_.size()),
        to_anchors_(inputs_.size()) {
    const State& start = dynamics.start();
    const auto present = start.size() - std::ranges::count_if(start, is_missing);
    for (int i = 0; i < start.size(); ++i) to_state_[i] = is_missing(start[i]) ? 0 : 1.0 / present;
  }

  // Carries the sensitivity back over the step that left `state`. Returns how much it changed.
  double step_back(const State& state) {
    // Most of a run is a slow approach, in which the Jacobian hardly changes.
    if (linearised_at_.empty() || largest_difference(state, linearised_at_) > nudge_) {
      linearise(state);
    }
    State earlier(state.size());
    double change = 0;
    for (int i = 0; i < state.size(); ++i) {
      if (!dynamics_.is_free(i)) earlier[i] += to_state_[i];
      for (int k = 0; k < inputs_[i].size(); ++k) {
        earlier[inputs_[i][k]] += to_state_[i] * slopes_[i][k];
      }
      to_anchors_[i] += to_state_[i] * anchor_slopes_[i];
    }
    for (int i = 0; i < state.size(); ++i) change += std::abs(earlier[i] - to_state_[i]);
    to_state_ = std::move(earlier);
    return change;
  }

  State total() const {
    State total = dynamics_.start();
    for (int i = 0; i < total.size(); ++i) {
      if (!is_missing(total[i])) total[i] = to_state_[i] + to_anchors_[i];
    }
    return total;
  }

 private:
  void linearise(State state) {
    for (int i = 0; i < state.size(); ++i) {
      if (!dynamics_.is_free(i)) continue;
      double anchor = dynamics_.anchors()[i];
      const double here = dynamics_.step(i, state, anchor);
      const auto slope_by = [&](double& input) {
        const double value = input;
        input = value + nudge_;
        const double above = (dynamics_.step(i, state, anchor) - here) / (input - value);
        input = value - nudge_;
        const double below = (dynamics_.step(i, state, anchor) - here) / (input - value);
        input = value;
        // A nudge across a threshold of the rule is a jump, not a slope.
        if (std::abs(above - below) > 1) return std::abs(above) < std::abs(below) ? above : below;
        return (above + below) / 2;
      };
      slopes_[i].clear();
      for (const int j : inputs_[i]) slopes_[i].push_back(slope_by(state[j]));
      anchor_slopes_[i] = slope_by(anchor);
      // Most rules ignore the origin, so their slopes sum to 1. Rounding in that sum would build
      // up.
      const double excess =
          std::accumulate(slopes_[i].begin(), slopes_[i].end(), anchor_slopes_[i] - 1);
      if (std::abs(excess) < 1e-6) slopes_[i].front() -= excess;
    }
    linearised_at_ = std::move(state);
  }

  const ScenarioDynamics& dynamics_;
  double nudge_;
  std::vector<std::vector<int>> inputs_;
  State linearised_at_;
  std::vector<std::vector<double>> slopes_;  // d x_i(t + 1) / d x_j(t), for j in inputs_[i].
  State anchor_slopes_;
  State to_state_;  // d (long-run mean) / d x(t)
  State to_anchors_;
};

// A nudge needs time to spread even through a group that is at rest from the start.
bool settle(Sensitivity& sensitivity, const State& rest, int horizon) {
  constexpr double kSettled = 1e-8;
  constexpr double kUnstable = 1e6;
  for (int t = 0; t < horizon; ++t) {
    const double change = sensitivity.step_back(rest);
    if (change < kSettled) return true;
    if (change > kUnstable) break;
  }
  return false;
}

// `count` states, `stride` steps apart.
std::vector<State> states_from(const ScenarioDynamics& dynamics, State state, int count,
                               int stride) {
  std::vector<State> states = {state};
  while (states.size() < count) {
    for (int t = 0; t < stride; ++t) state = dynamics.step(state);
    states.push_back(state);
  }
  return states;
}

}  // namespace

std::optional<State> influence(const ScenarioDynamics& dynamics, const LongRun& run, int horizon) {
  if (!run.at_rest()) return {};
  Sensitivity sensitivity(dynamics);
  if (!settle(sensitivity, run.opinions, horizon)) return {};

  // The path is replayed from checkpoints, since all of it may not fit in memory.
  constexpr int kStride = 256;
  const auto checkpoints =
      states_from(dynamics, dynamics.start(), run.steps / kStride + 1, kStride);
  for (int k = static_cast<int>(checkpoints.size()) - 1; k >= 0; --k) {
    const int count = std::min(kStride, run.steps + 1 - k * kStride);
    const auto states = states_from(dynamics, checkpoints[k], count, 1);
    for (int t = count - 1; t >= 0; --t) sensitivity.step_back(states[t]);
  }
  return sensitivity.total();
}

}  // namespace opinfer
