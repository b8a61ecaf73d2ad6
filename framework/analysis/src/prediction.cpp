#include "opinfer/analysis/prediction.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "opinfer/core/parallel.hpp"

namespace opinfer {
namespace {

// Each long run may take the whole horizon, so only some of the samples are followed to the end.
constexpr int kMostSampledRuns = 20;

std::vector<Outcome> outcomes_of(const std::vector<Model>& samples, const RuleSet& rules,
                                 const Scenario& scenario, int horizon) {
  const int count = std::min(kMostSampledRuns, static_cast<int>(samples.size()));
  std::vector<Outcome> outcomes(count);
  parallel_for(count, [&](int k) {
    const Model& sample = samples[k * samples.size() / count];
    outcomes[k] = long_run(ScenarioDynamics(sample, rules, scenario), horizon).outcome;
  });
  return outcomes;
}

Scenario in_model_units(Scenario scenario, const PredictionRequest& request) {
  const auto convert = [&](double& value) { value = request.to_model(value); };
  std::ranges::for_each(scenario.start, convert);
  std::ranges::for_each(scenario.anchors, convert);
  for (auto& [agent, opinion] : scenario.held) convert(opinion);
  return scenario;
}

Projection in_user_units(Projection projection, const PredictionRequest& request) {
  const auto convert = [&](double& value) { value = request.to_user(value); };
  const auto convert_state = [&](State& state) { std::ranges::for_each(state, convert); };
  std::ranges::for_each(projection.forecast.states, convert_state);
  if (auto& band = projection.forecast.band) {
    std::ranges::for_each(band->low, convert_state);
    std::ranges::for_each(band->high, convert_state);
  }
  convert_state(projection.forecast.levels);
  convert_state(projection.long_run.opinions);
  for (Cluster& cluster : projection.long_run.clusters) convert(cluster.opinion);
  return projection;
}

// A band is for answers, which can only be levels, and the forecast stays within floor and ceiling.
void confine_to(const std::vector<double>& levels, Forecast& forecast) {
  const auto for_all = [](std::vector<State>& states, const auto& change) {
    for (int t = 1; t < states.size(); ++t) {
      for (double& value : states[t]) value = is_missing(value) ? value : change(value);
    }
  };
  for_all(forecast.states, [&](double x) { return std::clamp(x, levels.front(), levels.back()); });
  if (!forecast.band) return;
  const auto nearest = [&](double value) {
    const double within = std::clamp(value, levels.front(), levels.back());
    return std::ranges::min(levels, {}, [&](double level) { return std::abs(level - within); });
  };
  for_all(forecast.band->low, nearest);
  for_all(forecast.band->high, nearest);
}

Projection project(const Estimate& estimate, const RuleSet& rules, const Scenario& given,
                   const PredictionRequest& request) {
  const Scenario scenario = in_model_units(given, request);
  const ScenarioDynamics dynamics(estimate.model, rules, scenario);
  Projection projection{.forecast = forecast(estimate, rules, scenario, request.forecast),
                        .long_run = long_run(dynamics, request.horizon)};
  projection.influence = influence(dynamics, projection.long_run, request.horizon);
  std::vector<Outcome> outcomes;
  if (projection.long_run.outcome != Outcome::kChance) {
    outcomes = outcomes_of(estimate.samples, rules, scenario, request.horizon);
  }
  projection.sampled_models = static_cast<int>(outcomes.size());
  projection.agreeing_models =
      static_cast<int>(std::ranges::count(outcomes, projection.long_run.outcome));
  projection = in_user_units(std::move(projection), request);
  if (estimate.record && !estimate.record->answers.levels.empty()) {
    confine_to(estimate.record->answers.levels, projection.forecast);
  }
  return projection;
}

}  // namespace

Prediction predict(const Estimate& estimate, const RuleSet& rules,
                   const PredictionRequest& request) {
  const Scenario& scenario = request.scenario;
  Prediction prediction{estimate.model.names, request, project(estimate, rules, scenario, request)};
  if (scenario.intervenes()) {
    Scenario baseline = scenario;
    baseline.held.clear();
    baseline.cut.clear();
    prediction.undisturbed = project(estimate, rules, baseline, request);
  }
  for (const Disturbance& term : estimate.model.disturbances) {
    std::vector<Disturbance::Kind>& kinds = prediction.disturbances;
    if (std::ranges::count(kinds, term.kind) == 0) kinds.push_back(term.kind);
  }
  return prediction;
}

std::string describe_disturbances(const Prediction& prediction) {
  std::vector<std::string> all;
  std::vector<std::string> passing;
  for (const Disturbance::Kind kind : prediction.disturbances) {
    std::string& name = all.emplace_back(disturbance_name(kind));
    std::ranges::replace(name, '_', ' ');
    if (!lasts(kind)) passing.push_back(name);
  }
  if (all.empty()) return "";
  std::string text =
      fmt::format("The forecast carries these disturbances on: {}.", fmt::join(all, ", "));
  if (prediction.projection.long_run.outcome == Outcome::kChance) return text;
  text += passing.empty()
              ? " The long run keeps them."
              : fmt::format(" The long run leaves out what would push the group for ever: {}.",
                            fmt::join(passing, ", "));
  if (std::ranges::count(prediction.disturbances, Disturbance::Kind::kSource) > 0) {
    text += " A source is taken to stay on its expected course.";
  }
  return text;
}

std::string describe(const LongRun& run) {
  switch (run.outcome) {
    case Outcome::kConsensus:
      return fmt::format("The group reaches consensus at {:.6g}.", run.clusters.front().opinion);
    case Outcome::kClusters:
      return fmt::format("The group splits into {} clusters, from {:.6g} to {:.6g}.",
                         run.clusters.size(), run.clusters.front().opinion,
                         run.clusters.back().opinion);
    case Outcome::kDisagreement:
      return fmt::format("The group settles in lasting disagreement, from {:.6g} to {:.6g}.",
                         run.clusters.front().opinion, run.clusters.back().opinion);
    case Outcome::kCycle:
      return fmt::format("There is no long-run opinion: the group repeats a cycle of {} steps.",
                         run.period);
    case Outcome::kDivergence:
      return "There is no long-run opinion: opinions grow without limit.";
    case Outcome::kChance:
      return "There is no single long run, since the rules leave moves to chance. The forecast "
             "sums up many simulated futures; more --steps show where they lead.";
    case Outcome::kNotSettled:
      break;
  }
  return fmt::format("No long-run opinion was found: the group still moves after {} steps.",
                     run.steps);
}

}  // namespace opinfer
