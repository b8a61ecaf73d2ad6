#include "examination.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <map>
#include <numeric>

#include "forecaster.hpp"
#include "opinfer/analysis/replay.hpp"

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

}  // namespace

Examination::Examination(const Panel& data, const HoldOut& split, std::vector<double> states)
    : data_(data),
      split_(split),
      bridged_(with_skips_bridged(data, Bridge::kHold)),
      states_(std::move(states)) {
  for (int k = 0; k < data.trajectories.size(); ++k) {
    for (int t = 0; t + 1 < data.trajectories[k].states.size(); ++t) add_step(k, t);
  }
  std::vector<bool> trained(data.size());
  for (const Update& update : visible_) trained[update.agent] = true;
  std::erase_if(hidden_, [&](const Update& update) { return !trained[update.agent]; });
}

void Examination::add_step(int trajectory, int step) {
  double sum = 0;
  int present = 0;
  std::map<double, int> holders;
  for (const double opinion : bridged_.trajectories[trajectory].states[step]) {
    if (is_missing(opinion)) continue;
    sum += opinion;
    ++present;
    if (!states_.empty()) ++holders[opinion];
  }
  const std::vector<State>& states = data_.trajectories[trajectory].states;
  std::vector<Update>& updates = step < split_.first_held_out[trajectory] ? visible_ : hidden_;
  for (int i = 0; i < data_.size(); ++i) {
    const double before = states[step][i];
    const double after = states[step + 1][i];
    if (is_missing(before) || is_missing(after)) continue;
    // Half a holder is added to each state, so that none is ruled out.
    const double group = states_.empty()
                             ? sum / present - before
                             : (holders[after] + 0.5) / (present + 0.5 * states_.size());
    updates.push_back({trajectory, step, i, before, after, group});
  }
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
  Losses losses;
  auto update = hidden_.begin();
  int fitted = 0;  // The training part leaves out the trajectories that are wholly hidden.
  for (int k = 0; k < data_.trajectories.size(); ++k) {
    const int first = split_.first_held_out[k];
    Forecaster forecaster(model, estimate, data_.trajectories[k], bridged_.trajectories[k]);
    if (first > 0) forecaster.pass_fitted(first, fitted++);
    const auto goes_on = [&] { return update != hidden_.end() && update->trajectory == k; };
    for (int t = first; goes_on(); ++t) {
      const StepForecast forecast = forecaster.step();
      for (; goes_on() && update->step == t; ++update) {
        const double error = forecast.opinions[update->agent] - update->after;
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
  for (const Update& one : hidden_)
    squares += std::pow(one.after - one.before - rate * one.group, 2);
  return std::sqrt(squares / hidden_.size());
}

double Examination::rate_towards_mean() const {
  double gap_times_change = 0;
  double gap_squared = 0;
  for (const Update& one : visible_) {
    gap_times_change += one.group * (one.after - one.before);
    gap_squared += one.group * one.group;
  }
  return gap_squared > 0 ? std::clamp(gap_times_change / gap_squared, 0.0, 1.0) : 0;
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
