#include "forecaster.hpp"

#include <algorithm>
#include <cmath>

#include "opinfer/analysis/replay.hpp"
#include "opinfer/core/gaps.hpp"
#include "opinfer/core/parallel.hpp"

namespace opinfer {
namespace analysis {
namespace {

double kept_finite(double opinion) {
  constexpr double kLargestOpinion = 1e50;  // Stays clear of overflow in a rule's arithmetic.
  return std::clamp(opinion, -kLargestOpinion, kLargestOpinion);
}

void bridge_discussion(const SplitModel& model, const Estimate& estimate,
                       std::span<const Trajectory> observed, std::span<Trajectory> bridged) {
  std::vector<Forecaster> forecasters;
  forecasters.reserve(observed.size());
  for (std::size_t k = 0; k < observed.size(); ++k) {
    forecasters.emplace_back(model, estimate, observed[k], bridged[k]);
  }
  for (std::size_t t = 1; t < observed.front().states.size(); ++t) {
    for (std::size_t k = 0; k < observed.size(); ++k) {
      const State forecast = forecasters[k].step().opinions;
      State& next = bridged[k].states[t];
      for (std::size_t i = 0; i < next.size(); ++i) {
        if (is_missing(observed[k].states[t][i]) && !is_missing(next[i])) {
          next[i] = kept_finite(forecast[i]);
        }
      }
    }
  }
}

bool has_gaps(const Trajectory& trajectory) {
  return std::ranges::any_of(answer_pairs(trajectory.states),
                             [](const AnswerPair& pair) { return pair.steps() > 1; });
}

}  // namespace

Panel bridged_by_model(const SplitModel& model, const Estimate& estimate, const Panel& data) {
  Panel bridged = with_gaps_bridged(data, Bridge::kHold);
  if (model.rules.is_discrete()) return bridged;
  for (std::size_t k = 0; k < data.trajectories.size(); k += data.trajectories[k].topic_count) {
    const std::size_t topics = data.trajectories[k].topic_count;
    const std::span observed(&data.trajectories[k], topics);
    if (std::ranges::none_of(observed, has_gaps)) continue;
    bridge_discussion(model, estimate, observed, {&bridged.trajectories[k], topics});
  }
  return bridged;
}

Forecaster::Forecaster(const SplitModel& model, const Estimate& estimate,
                       const Trajectory& observed, const Trajectory& bridged)
    : model_(model),
      observed_(observed),
      bridged_(bridged),
      anchors_(observed.anchors()),
      noise_(process_noise_by_agent(estimate)),
      filter_(model.terms, observed) {
  // An observed move holds the errors of two records.
  const double observation = estimate.noise.value_or(Noise{}).observation;
  for (double& own : noise_) own = std::hypot(own, observation, observation);
  // The levels are in the user's values.
  const bool is_scaled =
      observed.centre != 0 || observed.scale != 1 || observed.transform != Transform{};
  if (estimate.record && !estimate.record->answers.levels.empty() && !is_scaled) {
    answers_ = {estimate.record->answers.levels.front(), estimate.record->answers.levels.back()};
  }
}

StepForecast Forecaster::forecast_and_observe() {
  const State& now = bridged_.states[time_];
  const State& after = observed_.states[time_ + 1];
  const Dynamics& rules = model_.rules;
  const double turn = turn_probability(rules.model().schedule, now.size());
  const State moves = filter_.mean().moves(bridged_, time_, anchors_);
  const State none(now.size(), kMissing);
  StepForecast forecast{none, none};
  State errors = none;
  for (int i = 0; i < now.size(); ++i) {
    if (is_missing(now[i])) continue;
    const Distribution next =
        rules.forecast({i, bridged_.states[time_], anchors_[i], &bridged_, time_});
    if (rules.is_discrete()) {
      forecast.opinions[i] = next.most_likely();
      if (!is_missing(after[i])) forecast.probability[i] = next.probability_of(after[i]);
      continue;
    }
    const double mean = next.mean() + turn * moves[i];
    // The filter knows the size of one step's error only.
    if (!is_missing(observed_.states[time_][i])) errors[i] = after[i] - mean;
    forecast.opinions[i] = std::clamp(mean, answers_.low, answers_.high);
  }
  filter_.observe(errors, noise_);
  return forecast;
}

StepForecast Forecaster::step() {
  StepForecast forecast = forecast_and_observe();
  filter_.advance();
  ++time_;
  return forecast;
}

void Forecaster::pass_fitted(int steps, int trajectory) {
  for (; time_ < steps; ++time_) {
    if (!filter_.is_needed()) continue;
    forecast_and_observe();
    // The fit has also allowed for the noise in the record, which the filter does not.
    if (time_ + 1 == steps) filter_.mean().adopt(trajectory, time_, anchors_);
    filter_.advance();
  }
}

namespace {

void replay_discussion(const SplitModel& model, const Estimate& estimate,
                       std::span<const Trajectory> observed, std::span<const Trajectory> bridged,
                       std::span<Replay> replays) {
  const int topics = observed.size();
  Random random(0);
  Stepping stepping{.random = model.rules.has_chance() ? &random : nullptr};
  std::vector<Trajectory> running(observed.begin(), observed.end());
  std::vector<Forecaster> forecasters;
  for (int k = 0; k < topics; ++k) {
    forecasters.emplace_back(model, estimate, observed[k], bridged[k]);
    stepping.anchors.push_back(observed[k].anchors());
    running[k].states.resize(1);
    replays[k].one_step = {State(estimate.model.size(), kMissing)};
    if (model.rules.is_discrete()) replays[k].probability = replays[k].one_step;
  }
  for (int t = 1; t < observed.front().states.size(); ++t) {
    std::vector<Unseen> unseen;
    for (int k = 0; k < topics; ++k) {
      unseen.push_back(forecasters[k].unseen());
      StepForecast forecast = forecasters[k].step();
      replays[k].one_step.push_back(std::move(forecast.opinions));
      if (model.rules.is_discrete()) replays[k].probability.push_back(forecast.probability);
    }
    model.advance(running, stepping, unseen);
    for (int k = 0; k < topics; ++k) {
      State& next = running[k].states.back();
      for (int i = 0; i < next.size(); ++i) {
        const double seen = bridged[k].states[t][i];
        const bool comes_or_goes = is_missing(next[i]) || is_missing(seen);
        next[i] = comes_or_goes ? seen : kept_finite(next[i]);
      }
    }
  }
  for (int k = 0; k < topics; ++k) replays[k].free_run = std::move(running[k].states);
}

}  // namespace
}  // namespace analysis

double log_loss(double probability) { return -std::log(std::max(probability, 1e-3)); }

std::vector<Replay> replay(const Estimate& estimate, const RuleSet& rules, const Panel& data) {
  const analysis::SplitModel model(estimate.model, rules);
  const Panel bridged = analysis::bridged_by_model(model, estimate, data);
  std::vector<Replay> replays(data.trajectories.size());
  parallel_for(replays.size(), [&](int k) {
    const Trajectory& first = data.trajectories[k];
    if (first.topic > 0 || first.states.empty()) return;
    const std::size_t topics = first.topic_count;
    analysis::replay_discussion(model, estimate, {&first, topics},
                                {&bridged.trajectories[k], topics}, {&replays[k], topics});
  });
  return replays;
}

}  // namespace opinfer
