// The long-run mean is differentiated in reverse: a sensitivity is carried back from the resting
// state to the start through each step's Jacobian. That costs a few simulations, where nudging
// each agent in turn would cost one for every agent. That is done only where a step depends on more
// than the present opinions of an agent's neighbours.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <numeric>

#include "course.hpp"
#include "extent.hpp"
#include "opinfer/analysis/long_run.hpp"
#include "opinfer/core/parallel.hpp"

namespace opinfer {
namespace {

// Whose opinions each free agent's update reads, its own included. A mere predictor may read more
// than its neighbours, which shows when the others' opinions are changed.
std::vector<std::vector<int>> inputs_by_agent(const ScenarioDynamics& dynamics) {
  const int count = dynamics.model().size();
  const double extent = extent_of(dynamics);
  State start = dynamics.start();
  State moved = start;
  for (int j = 0; j < count; ++j) moved[j] += 0.01 * extent * (2 + std::sin(j));
  State changed = moved;
  std::vector<std::vector<int>> inputs(count);
  for (int i = 0; i < count; ++i) {
    if (!dynamics.is_free(i)) continue;
    inputs[i] = {i};
    for (const Neighbour& other : dynamics.model().agents[i].neighbours) {
      inputs[i].push_back(other.agent);
    }
    for (const int j : inputs[i]) changed[j] = start[j];
    const double anchor = dynamics.anchors()[i];
    const bool reads_more = dynamics.step(i, changed, anchor) != dynamics.step(i, start, anchor);
    for (const int j : inputs[i]) changed[j] = moved[j];
    if (reads_more) {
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

bool needs_nudges(const analysis::LongRunSetting& internals) {
  const analysis::Setting& setting = internals.setting;
  return internals.model.depth() > 0 || setting.discussion.size() > 1 ||
         setting.last_input_time() > setting.start_time() ||
         std::ranges::any_of(internals.model.terms, [&](const Disturbance& term) {
           const bool is_over =
               term.kind == Disturbance::Kind::kSettling && setting.start_time() > 0;
           return analysis::reads_group_mean(term) && !is_over;
         });
}

// Moves each agent's whole past in turn, and follows the group for as long as it took to settle.
std::optional<State> influence_by_nudges(const ScenarioDynamics& dynamics, const LongRun& run,
                                         int horizon) {
  constexpr double kMostUpdates = 5e7;
  const analysis::LongRunSetting& internals = dynamics.internals();
  const int topic = internals.setting.topic;
  const State& start = dynamics.start();
  const double updates_per_step = std::pow(start.size(), 2) * internals.setting.discussion.size();
  if (updates_per_step * run.steps > kMostUpdates) return {};
  const int most_steps = std::min<double>(horizon, 2 * kMostUpdates / updates_per_step);
  const double nudge = 1e-4 * extent_of(dynamics);
  const double present = start.size() - std::ranges::count_if(start, is_missing);

  State total = start;
  std::atomic<bool> all_settle = true;
  parallel_for(start.size(), [&](int agent) {
    if (is_missing(start[agent]) || !all_settle) return;
    analysis::Setting nudged = internals.setting;
    for (State& state : nudged.discussion[topic].states) state[agent] += nudge;
    nudged.stepping.anchors[topic][agent] += nudge;
    analysis::Course course(internals.model, nudged, internals.model.depth());
    course.unseen = internals.start().unseen;  // So that the agent's own level moves along.
    analysis::Stage stage(nudged, internals.steady_time());
    double move = kUnlimited;
    for (int t = 0; t <= run.steps || move > 1e-7 * nudge; ++t) {
      const analysis::Course before = course;
      stage.advance(course);
      move = distance_between(course, before);
      if (t > most_steps + 1 || move > 1e12 * nudge) {
        all_settle = false;
        return;
      }
    }
    total[agent] = 0;
    for (int i = 0; i < start.size(); ++i) {
      if (is_missing(start[i])) continue;
      total[agent] += (course.now(topic)[i] - run.opinions[i]) / nudge / present;
    }
  });
  return all_settle ? std::optional(total) : std::nullopt;
}

}  // namespace

std::optional<State> influence(const ScenarioDynamics& dynamics, const LongRun& run, int horizon) {
  if (!run.at_rest()) return {};
  if (needs_nudges(dynamics.internals())) return influence_by_nudges(dynamics, run, horizon);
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
