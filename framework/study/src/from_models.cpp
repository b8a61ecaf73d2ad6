#include "from_models.hpp"

#include <algorithm>
#include <cmath>

#include "discussions.hpp"
#include "opinfer/core/gaps.hpp"
#include "opinfer/core/network.hpp"
#include "replication.hpp"

namespace opinfer::study {
namespace {

// By a finite difference, so that it holds for any rule.
double slope_on_others(const Model& model, const Rule& rule, const Transition& move) {
  const Situation& now = move.before;
  State shifted(now.opinions.begin(), now.opinions.end());
  const Moments all = Moments().add(shifted);
  const double shift = 1e-6 * std::sqrt(all.squares / all.count) + 1e-9 * std::abs(all.mean);
  if (shift == 0) return kMissing;
  for (double& opinion : shifted) opinion += shift;
  shifted[now.agent] = now.own();
  Situation then = now;
  then.opinions = shifted;
  const AgentModel& agent = model.agents[now.agent];
  double slope = (rule.step(agent, then) - rule.step(agent, now)) / shift;
  for (const Disturbance& term : model.disturbances) {
    if (term.kind == Disturbance::Kind::kGroupMean) slope += term.coefficients[now.agent];
  }
  // A jump, as at a confidence bound, has no slope.
  constexpr double kSteepest = 100;
  return std::abs(slope) < kSteepest ? slope : kMissing;
}

// Fisher's method: under the null, -2 Σ log p is chi-squared with 2 degrees of freedom a group.
double combined_p_value(const std::vector<double>& p_values) {
  double statistic = 0;
  for (const double p : p_values) statistic -= 2 * std::log(std::clamp(p, 1e-300, 1.0));
  return chi_squared_tail(statistic, 2.0 * p_values.size());
}

void combine_verdicts(const StudyResults& results, ConditionResult& condition) {
  std::vector<double> all;
  std::vector<double> beyond_sources;
  int resamples = 0;
  for (int k = 0; k < results.models.size(); ++k) {
    const std::optional<InfluenceVerdict>& own = results.models[k].stored.estimate.influence;
    if (!own || results.stored.groups[k].condition != condition.name) continue;
    all.push_back(own->p_value);
    const bool unclear = own->finding == InfluenceVerdict::Finding::kSourceOrMean;
    beyond_sources.push_back(unclear ? 1 : own->p_value);
    resamples += own->resamples;
  }
  if (all.empty()) return;
  ConditionVerdict& influence = condition.influence;
  influence = {combined_p_value(all), ConditionVerdict::Method::kGroupVerdicts, resamples};
  influence.may_be_source =
      influence.found() && !ConditionVerdict{combined_p_value(beyond_sources)}.found();
}

}  // namespace

std::optional<double> modelled_weight(const Estimate& estimate, const Panel& panel,
                                      const RuleSet& rules) {
  if (!panel.answers.ordered) return std::nullopt;
  constexpr std::size_t kMostSlopesPerAgent = 200;
  const std::span<const Model> models =
      estimate.samples.empty() ? std::span(&estimate.model, 1) : std::span(estimate.samples);
  const Panel bridged = with_gaps_bridged(panel, Bridge::kHold);
  State by_agent;
  for (int i = 0; i < panel.size(); ++i) {
    const std::vector<Transition> moves = transitions_of(bridged, i);
    const std::size_t count = std::min(moves.size() * models.size(), kMostSlopesPerAgent);
    State slopes(count);
    for (std::size_t k = 0; k < count; ++k) {
      const Model& model = models[k % models.size()];
      slopes[k] = slope_on_others(model, *find_rule(rules, model.agents[i].rule).rule,
                                  moves[k * moves.size() / count]);
    }
    if (const Moments own = Moments().add(slopes); own.count > 0) by_agent.push_back(own.mean);
  }
  return by_agent.empty() ? std::nullopt : std::optional(Moments().add(by_agent).mean);
}

void add_group_findings(StudyResults& results) {
  constexpr double kSure = 0.9;
  for (int k = 0; k < results.models.size(); ++k) {
    const Estimate& estimate = results.models[k].stored.estimate;
    GroupResult& group = results.stored.groups[k];
    group.edges = static_cast<int>(network_of(estimate.model).edges.size());
    if (estimate.influence) group.p_value = estimate.influence->p_value;
    if (!estimate.edges) continue;
    group.sure_edges = static_cast<int>(std::ranges::count_if(
        *estimate.edges, [](const EdgeBelief& edge) { return edge.probability >= kSure; }));
  }
  for (ConditionResult& condition : results.stored.conditions) {
    if (!condition.influence.p_value) combine_verdicts(results, condition);
  }
}

void set_modelled_weights(StoredStudy& study) {
  ByName<ByName<double>> values;  // By condition and group.
  for (const GroupResult& group : study.groups) {
    ByName<double>& own = values[group.condition];
    if (group.modelled_weight) own[group.name] = *group.modelled_weight;
  }
  ByName<std::optional<Replicated>> means;
  for (const auto& [condition, own] : values) means[condition] = mean_over_groups(own);
  set_measure(study, &Measures::modelled_weight, means);
  if (!study.weight_across_groups) set_measure(study, &Measures::weight_on_others, means);
}

}  // namespace opinfer::study
