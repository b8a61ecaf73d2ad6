#include <fmt/format.h>

#include <algorithm>

#include "opinfer/core/network.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "rule_trial.hpp"

namespace opinfer::cli::check {
namespace {

Model learned_by_default(const Subject& subject, const RuleTrial& trial, RuleSet rules,
                         Knowledge knowledge) {
  constexpr double kEffort = 0.5;  // The group is small, and its data are ample.
  const LoadedStrategy strategy = subject.registry.strategy();
  if (const auto reason = objection(trial.rule().info, strategy.info)) throw NotApplicable(*reason);
  return strategy
      ->learn({.data = trial.group().panel,
               .rules = std::move(rules),
               .knowledge = std::move(knowledge),
               .seed = subject.seed,
               .effort = kEffort})
      .model;
}

}  // namespace

void check_recovery_by_likelihood(const Subject& subject, const RuleTrial& trial) {
  const std::vector<Edge> real = network_of(trial.group().model).edges;
  const std::vector<Edge> found =
      network_of(learned_by_default(subject, trial, {trial.rule()}, {})).edges;
  const auto hits = std::ranges::count_if(found, [&](const Edge& edge) {
    return std::ranges::count(trial.truth(edge.target).neighbours, edge.source, &Neighbour::agent) >
           0;
  });
  constexpr double kLeastF1 = 0.7;
  if (2.0 * hits >= kLeastF1 * (real.size() + found.size())) return;
  throw Failure(fmt::format(
      "from ample data the default strategy finds {} of {} edges, and {} false ones. Draw "
      "parameters "
      "and weights under which neighbours matter more, and narrow the parameters' ranges",
      hits, real.size(), found.size() - hits));
}

// The rivals are the built-in rules that would compete with it by default, and the edges are known.
void check_distinct_by_likelihood(const Subject& subject, const RuleTrial& trial) {
  const Dimensions dimensions = dimensions_of(trial.group().panel);
  RuleSet rules{trial.rule()};
  for (const LoadedRule& rival : built_in_rules(subject.registry)) {
    if (rival.info.name != subject.name && rival.info.default_candidate &&
        rival.info.is_discrete() == trial.rule().info.is_discrete() &&
        !objection(rival.info, dimensions)) {
      rules.push_back(rival);
    }
  }
  Knowledge known{.unlisted = EdgeStatus::kAbsent};
  for (const Edge& edge : network_of(trial.group().model).edges) {
    known.edges[{edge.source, edge.target}] =
        edge.sign > 0 ? EdgeStatus::kPositive : EdgeStatus::kNegative;
  }
  const Model model = learned_by_default(subject, trial, rules, known);
  for (const LoadedRule& rival : std::span(rules).subspan(1)) {
    const auto taken = std::ranges::count(model.agents, rival.info.name, &AgentModel::rule);
    if (2 * taken <= trial.size()) continue;
    throw Failure(
        fmt::format("'{}' is the more probable rule for {} of {} simulated agents. Draw parameters "
                    "under which the two differ",
                    rival.info.name, taken, trial.size()));
  }
}

}  // namespace opinfer::cli::check
