#include "opinfer/analysis/prediction.hpp"

#include <fmt/core.h>

#include <algorithm>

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
  convert_state(projection.long_run.opinions);
  for (Cluster& cluster : projection.long_run.clusters) convert(cluster.opinion);
  return projection;
}

Projection project(const Estimate& estimate, const RuleSet& rules, const Scenario& given,
                   const PredictionRequest& request) {
  const Scenario scenario = in_model_units(given, request);
  const ScenarioDynamics dynamics(estimate.model, rules, scenario);
  Projection projection{.forecast = forecast(estimate, rules, scenario, request.forecast),
                        .long_run = long_run(dynamics, request.horizon)};
  projection.influence = influence(dynamics, projection.long_run, request.horizon);
  const auto outcomes = outcomes_of(estimate.samples, rules, scenario, request.horizon);
  projection.sampled_models = static_cast<int>(outcomes.size());
  projection.agreeing_models =
      static_cast<int>(std::ranges::count(outcomes, projection.long_run.outcome));
  return in_user_units(std::move(projection), request);
}

}  // namespace

Prediction predict(const Estimate& estimate, const RuleSet& rules,
                   const PredictionRequest& request) {
  const Scenario& scenario = request.scenario;
  Prediction prediction{estimate.model.names, request, project(estimate, rules, scenario, request)};
  if (scenario.intervenes()) {
    prediction.undisturbed = project(estimate, rules, {scenario.start, scenario.anchors}, request);
  }
  return prediction;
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
    case Outcome::kNotSettled:
      break;
  }
  return fmt::format("No long-run opinion was found: the group still moves after {} steps.",
                     run.steps);
}

}  // namespace opinfer
