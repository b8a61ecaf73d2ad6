#include "examination.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <map>
#include <numeric>

#include "forecaster.hpp"
#include "opinfer/analysis/replay.hpp"
#include "opinfer/core/gaps.hpp"

namespace opinfer::analysis {
namespace {

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / values.size();
}

// G / (G - 1) times the sum of the squares of G clusters' totals.
template <typename Key>
double clustered_squares(const std::map<Key, double>& totals) {
  double squares = 0;
  for (const auto& [key, total] : totals) squares += total * total;
  return totals.size() < 2 ? 0 : squares * totals.size() / (totals.size() - 1);
}

struct GroupState {
  double sum = 0;
  int present = 0;
  std::map<double, int> holders;  // Of each discrete state.
};

GroupState group_state(const State& state, bool discrete) {
  GroupState group;
  for (const double opinion : state) {
    if (is_missing(opinion)) continue;
    group.sum += opinion;
    ++group.present;
    if (discrete) ++group.holders[opinion];
  }
  return group;
}

// Of a gap, where each step closes the share `rate` of it.
double share_closed(double rate, int steps) {
  return steps == 1 ? rate : 1 - std::pow(1 - rate, steps);
}

}  // namespace

Examination::Examination(const Panel& data, const HoldOut& split, std::vector<double> states,
                         bool in_user_values)
    : data_(data),
      split_(split),
      states_(std::move(states)),
      bridged_(with_gaps_bridged(data, Bridge::kHold)),
      in_user_values_(in_user_values) {
  for (int k = 0; k < data.trajectories.size(); ++k) add_updates(k);
  std::vector<bool> trained(data.size());
  for (const Update& update : visible_) trained[update.agent] = true;
  std::erase_if(hidden_, [&](const Update& update) { return !trained[update.agent]; });
}

void Examination::add_updates(int trajectory) {
  const std::vector<State>& states = bridged_.trajectories[trajectory].states;
  std::vector<GroupState> groups;
  groups.reserve(states.size());
  for (const State& state : states) groups.push_back(group_state(state, !states_.empty()));
  for (const AnswerPair& pair : answer_pairs(data_.trajectories[trajectory].states)) {
    if (!states_.empty() && pair.steps() > 1) {
      has_unscored_gaps_ = true;
      continue;
    }
    const double before = states[pair.from][pair.agent];
    const double after = states[pair.to][pair.agent];
    auto& [sum, present, holders] = groups[pair.from];
    // Half a holder is added to each state, so that none is ruled out.
    const double group = states_.empty()
                             ? sum / present - before
                             : (holders[after] + 0.5) / (present + 0.5 * states_.size());
    const int step = pair.to - 1;
    (step < split_.first_held_out[trajectory] ? visible_ : hidden_)
        .push_back({trajectory, step, pair.steps(), pair.agent, before, after, group});
  }
}

double Examination::error_of(const Update& update, double forecast) const {
  if (!in_user_values_) return forecast - update.after;
  const Trajectory& trajectory = data_.trajectories[update.trajectory];
  return trajectory.value_of(forecast) - trajectory.value_of(update.after);
}

bool Examination::at_rest() const {
  constexpr double kNegligible = 1e-9;
  const auto largest_move = [](const std::vector<Update>& updates) {
    double largest = 0;
    for (const Update& one : updates) largest = std::max(largest, std::abs(one.after - one.before));
    return largest;
  };
  return largest_move(hidden_) <= kNegligible * largest_move(visible_);
}

Examination::Losses Examination::losses_of(const RuleSet& rules, const Estimate& estimate) const {
  const SplitModel model(estimate.model, rules);
  const Panel bridged = bridged_by_model(model, estimate, data_);
  Losses losses;
  auto update = hidden_.begin();
  int fitted = 0;  // The training part leaves out the trajectories that are wholly hidden.
  for (int k = 0; k < data_.trajectories.size(); ++k) {
    const int first = split_.first_held_out[k];
    Forecaster forecaster(model, estimate, data_.trajectories[k], bridged.trajectories[k]);
    if (first > 0) forecaster.pass_fitted(first, fitted++);
    const auto goes_on = [&] { return update != hidden_.end() && update->trajectory == k; };
    for (int t = first; goes_on(); ++t) {
      const StepForecast forecast = forecaster.step();
      for (; goes_on() && update->step == t; ++update) {
        const double error = error_of(*update, forecast.opinions[update->agent]);
        losses.by_update.push_back(states_.empty() ? error * error
                                                   : log_loss(forecast.probability[update->agent]));
        losses.right += error == 0 ? 1 : 0;
      }
    }
  }
  return losses;
}

double Examination::summarised(const std::vector<double>& losses) const {
  return states_.empty() ? std::sqrt(mean_of(losses)) : mean_of(losses);
}

double Examination::error_of_moving_to_mean(double rate) const {
  double squares = 0;
  for (const Update& one : hidden_) {
    squares += std::pow(error_of(one, one.before + share_closed(rate, one.steps) * one.group), 2);
  }
  return std::sqrt(squares / hidden_.size());
}

// Least squares by the method of Gauss and Newton. Without gaps its first round is exact.
double Examination::rate_towards_mean() const {
  constexpr int kRounds = 20;
  const auto spans_gap = [](const Update& one) { return one.steps > 1; };
  const int rounds = std::ranges::any_of(visible_, spans_gap) ? kRounds : 1;
  double rate = 0;
  for (int round = 0; round < rounds; ++round) {
    double slope_times_error = 0;
    double slope_squared = 0;
    for (const Update& one : visible_) {
      const double slope = one.steps * std::pow(1 - rate, one.steps - 1) * one.group;
      const double error = one.after - one.before - share_closed(rate, one.steps) * one.group;
      slope_times_error += slope * error;
      slope_squared += slope * slope;
    }
    if (slope_squared > 0) rate = std::clamp(rate + slope_times_error / slope_squared, 0.0, 1.0);
  }
  return rate;
}

// With probability r an agent draws its state anew, from the group or from all states alike, and
// otherwise it stays. The rate r is fitted to the visible updates by expectation maximisation.
double Examination::loss_of_redrawing(bool from_group) const {
  constexpr int kRounds = 50;
  double rate = 0.5;
  const auto redrawn = [&](const Update& one) {
    return rate * (from_group ? one.group : 1.0 / states_.size());
  };
  const auto either = [&](const Update& one) {
    return redrawn(one) + (one.after == one.before ? 1 - rate : 0);
  };
  for (int round = 0; round < kRounds; ++round) {
    double redraws = 0;
    for (const Update& one : visible_) redraws += redrawn(one) / either(one);
    rate = redraws / visible_.size();
  }
  double sum = 0;
  for (const Update& one : hidden_) sum += log_loss(either(one));
  return sum / hidden_.size();
}

// The updates of one agent are not independent, and nor are those of one step. So the variance of
// the mean is clustered both ways, V = V_agents + V_steps - V_updates, and is kept from falling
// below either of the first two. Student's t has one degree of freedom less than the fewer
// clusters.
std::optional<Range> Examination::interval_of_mean(const std::vector<double>& differences) const {
  const double mean = mean_of(differences);
  std::map<int, double> by_agent;
  std::map<std::pair<int, int>, double> by_step;
  double unclustered = 0;
  for (int k = 0; k < hidden_.size(); ++k) {
    const double share = (differences[k] - mean) / hidden_.size();
    by_agent[hidden_[k].agent] += share;
    by_step[{hidden_[k].trajectory, hidden_[k].step}] += share;
    unclustered += share * share;
  }
  const std::size_t clusters = std::min(by_agent.size(), by_step.size());
  if (clusters < 2) return {};
  const double agents = clustered_squares(by_agent);
  const double steps = clustered_squares(by_step);
  const double margin = quantile(boost::math::students_t(clusters - 1), 0.95) *
                        std::sqrt(std::max({agents, steps, agents + steps - unclustered}));
  return Range{mean - margin, mean + margin};
}

HeldOutForecast Examination::score(const RuleSet& rules, const Estimate& estimate,
                                   const Estimate* without_network) const {
  const Losses losses = losses_of(rules, estimate);
  const double count = hidden_.size();
  HeldOutForecast result{static_cast<int>(count), summarised(losses.by_update)};
  if (states_.empty()) {
    result.nobody_moves = error_of_moving_to_mean(0);
    result.towards_mean = error_of_moving_to_mean(rate_towards_mean());
  } else {
    result.nobody_moves = loss_of_redrawing(false);
    result.towards_mean = loss_of_redrawing(true);
    const auto stays = [](const Update& one) { return one.after == one.before; };
    result.accuracy = {losses.right / count, std::ranges::count_if(hidden_, stays) / count};
  }
  if (without_network == nullptr) return result;

  std::vector<double> gains = losses_of(rules, *without_network).by_update;
  const double error = summarised(gains);
  // For root mean squares, a - b = (a² - b²) / (a + b).
  const double divisor = states_.empty() && error + result.model > 0 ? error + result.model : 1;
  for (int k = 0; k < gains.size(); ++k) gains[k] = (gains[k] - losses.by_update[k]) / divisor;
  result.no_network = {error, interval_of_mean(gains)};
  return result;
}

}  // namespace opinfer::analysis
