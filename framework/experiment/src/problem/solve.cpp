#include <algorithm>
#include <chrono>
#include <cmath>

#include "opinfer/analysis/held_out.hpp"
#include "opinfer/core/version.hpp"
#include "opinfer/experiment/problem.hpp"

namespace opinfer {
namespace {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

Settings as_settings(const Options& options) {
  Settings settings;
  for (const auto& [name, value] : options.values()) settings[name] = option_text(value);
  return settings;
}

StoredModel provenance(const Problem& problem, const Configuration& configuration,
                       const LoadedStrategy& strategy, const RuleSet& rules) {
  StoredModel stored{.strategy = strategy.info.name,
                     .strategy_options = as_settings(strategy.options),
                     .seed = configuration.seed,
                     .directed = configuration.directed,
                     .scaling = configuration.table.scale,
                     .data = problem.data.summary,
                     .variables = variables_of(problem.data.panel),
                     .undirected = configuration.undirected};
  if (stored.scaling == Scaling::kDefault) stored.scaling = Scaling::kNone;
  stored.variables.scale.by_trajectory = problem.data.scale.by_trajectory;
  for (const LoadedRule& rule : rules) {
    stored.rules.push_back(rule.info.name);
    const auto given = configuration.rule_options.find(rule.info.name);
    const Settings options = as_settings(Options(
        rule.info.options, given == configuration.rule_options.end() ? Settings{} : given->second));
    if (!options.empty()) stored.rule_options[rule.info.name] = options;
  }
  return stored;
}

void add_warnings(std::vector<Warning>& warnings, const std::vector<Warning>& more) {
  warnings.insert(warnings.end(), more.begin(), more.end());
}

Scores score_against(const Truth& truth, const Estimate& estimate, const StrategyInfo& strategy,
                     const LearnRequest& request) {
  Scores scores;
  if (strategy.learns_network) score_network(truth, estimate, scores);
  if (strategy.rule_option.empty()) score_rules(truth, estimate.model, scores);
  score_prediction(truth, Dynamics(estimate.model, request.rules), request.seed, scores);
  return scores;
}

void add_own_metrics(const StoredModel& stored, const StrategyInfo& strategy, double seconds,
                     Scores& scores) {
  const auto record = [&](std::string_view name, double value) {
    if (std::isfinite(value)) scores.metrics[std::string(name)] = value;
  };
  record(metric::kSeconds, seconds);
  record(metric::kWarnings, stored.estimate.warnings.size());
  const Estimate& estimate = stored.estimate;
  if (strategy.learns_network) {
    const double edges = network_of(estimate.model).edges.size();
    record(metric::kEdges, edges);
    record(metric::kPairsLinked, edges / estimate.model.size() / (estimate.model.size() - 1));
  }
  if (estimate.edges) {
    const auto is_sure = [](const EdgeBelief& edge) { return edge.probability >= 0.9; };
    record(metric::kSureEdges, std::ranges::count_if(*estimate.edges, is_sure));
  }
  if (estimate.influence) {
    record(metric::kInfluencePValue, estimate.influence->p_value);
    record(metric::kInfluenceFound, estimate.influence->p_value <= 0.05 ? 1 : 0);
  }
  if (!stored.held_out) return;
  const HeldOutForecast& errors = *stored.held_out;
  const bool discrete = errors.accuracy.has_value();
  record(discrete ? metric::kHeldOutLogLoss : metric::kHeldOutRmse, errors.model);
  record(discrete ? metric::kNobodyMovesLogLoss : metric::kNobodyMovesRmse, errors.nobody_moves);
  record(discrete ? metric::kTowardsMeanLogLoss : metric::kTowardsMeanRmse, errors.towards_mean);
  if (errors.no_network) {
    record(discrete ? metric::kNoNetworkLogLoss : metric::kNoNetworkRmse, errors.no_network->error);
  }
  if (errors.accuracy) record(metric::kHeldOutAccuracy, errors.accuracy->model);
}

}  // namespace

Solution solve(const Problem& problem, const Configuration& configuration, const Registry& registry,
               const std::string& strategy, const Monitor& monitor) {
  const LoadedStrategy loaded = load_strategy(configuration, registry, strategy);
  check_learnable_by(loaded.info, problem.data);
  LearnRequest request{
      .data = problem.data.panel,
      .rules = registry.candidates_on(problem.data.panel, loaded, configuration.rules,
                                      configuration.rule_options),
      .knowledge = problem.knowledge,
      .seed = configuration.seed,
      .effort = problem.effort,
      .progress = monitor.progress,
      .test_influence = configuration.held_out.value_or(true),
      .population = problem.population};
  // A baseline fits its one predictor to everyone.
  if (!loaded.info.rule_option.empty()) request.knowledge.rules.clear();
  Solution solution{provenance(problem, configuration, loaded, request.rules)};
  solution.stored.opinfer_version = version();
  Estimate& estimate = solution.stored.estimate;

  const Stopwatch watch;
  const double budget = configuration.time_budget.value_or(kUnlimited);
  request.seconds_left = [&] {
    return budget < kUnlimited ? budget - watch.seconds() : kUnlimited;
  };
  request.should_stop = [&] { return monitor.interrupted() || request.seconds_left() <= 0; };
  estimate = loaded->learn(request);
  const double seconds = watch.seconds();

  estimate.warnings.insert(estimate.warnings.begin(), problem.data.warnings.begin(),
                           problem.data.warnings.end());
  if (request.knowledge.rules.size() < problem.knowledge.rules.size()) {
    estimate.warnings.push_back(
        {"known_rules_ignored", "The strategy '" + loaded.info.name +
                                    "' fits one predictor to everyone, so --agent-rule "
                                    "('known.rules') has no effect on it."});
  }
  if (!estimate.finished &&
      std::ranges::count(estimate.warnings, "unfinished", &Warning::code) == 0) {
    estimate.warnings.push_back(
        {"unfinished", monitor.interrupted()
                           ? "The search was interrupted; this is its best model so far."
                           : "The time budget ran out; this is the best model so far."});
  }
  if (configuration.held_out.value_or(true)) {
    request.progress = [&](std::string_view stage, double fraction) {
      monitor.progress(std::string("held-out refit: ").append(stage), fraction);
    };
    // A refit takes about a fifth of the fit's time, and cannot stop at once.
    const double refit_seconds = seconds / 5;
    request.should_stop = [&] {
      return monitor.interrupted() || request.seconds_left() <= refit_seconds;
    };
    const HeldOutResult held_out =
        held_out_forecast(*loaded.strategy, request,
                          {.no_network = loaded.info.learns_disturbances,
                           .in_user_values = configuration.table.scale != Scaling::kRobust});
    solution.stored.held_out = held_out.forecast;
    add_warnings(estimate.warnings, held_out.warnings);
  }
  if (problem.truth)
    solution.scores = score_against(*problem.truth, estimate, loaded.info, request);
  solution.stored.scores = solution.scores.metrics;
  add_own_metrics(solution.stored, loaded.info, seconds, solution.scores);
  return solution;
}

}  // namespace opinfer
