#include "summary/beliefs.hpp"

#include <algorithm>
#include <numeric>

#include "problem/general_fits.hpp"
#include "problem/quantile.hpp"
#include "summary/intervals.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kLeastProbability = 1e-4;  // Pairs below it are left out.

Intervals intervals_of(const Outcome& outcome, int agent) {
  const Problem& problem = outcome.problem();
  const AgentModel& point = outcome.point.model.agents[agent];
  const Variant variant = outcome.state().variant_of(outcome.state().agents[agent]);
  if (variant.kind == Variant::kGeneral) {
    return curvature_intervals(problem.request.rules[variant.rule], point,
                               problem.agents[agent].transitions,
                               outcome.pooled.agents[agent].noise * problem.data_scale.spread);
  }
  // The chains' own draws, and more on the estimated neighbours where those are few.
  std::vector<const AgentModel*> draws;
  for (const Model* model : outcome.pooled.models) {
    if (model->agents[agent].rule == point.rule) draws.push_back(&model->agents[agent]);
  }
  if (draws.size() < outcome.setting.tuning.interval_draws) {
    for (const AgentModel& draw : outcome.point.draws[agent]) draws.push_back(&draw);
  }
  return central_intervals(point, draws);
}

// The open pairs with someone who never gave an opinion. Nothing speaks against an edge there.
std::vector<std::pair<int, int>> unobserved_pairs(const Problem& problem) {
  std::vector<bool> observed(problem.size());
  for (const Trajectory& trajectory : problem.request.data.trajectories) {
    const State anchors = trajectory.anchors();
    for (int i = 0; i < anchors.size(); ++i) observed[i] = observed[i] || !is_missing(anchors[i]);
  }
  std::vector<std::pair<int, int>> pairs;
  for (int target = 0; target < problem.size(); ++target) {
    for (int source = 0; source < problem.size(); ++source) {
      if (source != target && !(observed[source] && observed[target]) &&
          problem.request.knowledge.edge(source, target) == EdgeStatus::kUnknown) {
        pairs.emplace_back(source, target);
      }
    }
  }
  return pairs;
}

void add_edges(const Outcome& outcome, const std::vector<Intervals>& intervals,
               Estimate& estimate) {
  const SearchSpace& space = outcome.setting.space;
  std::vector<EdgeBelief>& beliefs = estimate.edges.emplace();
  double left_out = outcome.shortlist.edges_left_out;
  const auto add = [&](int source, int target, double probability, std::optional<double> error) {
    if (!(probability >= kLeastProbability)) {
      left_out += probability;
      return;
    }
    EdgeBelief& belief =
        beliefs.emplace_back(EdgeBelief{source, target, std::min(probability, 1.0), {}, error});
    const auto weight = intervals[target].weights.find(source);
    if (weight != intervals[target].weights.end()) belief.weight = weight->second;
  };

  const std::vector<double> errors = edge_errors(outcome.sampled.draws);
  auto error = errors.begin();
  for (int index = 0; index < space.pairs.size(); ++index) {
    const Pair& pair = space.pairs[index];
    for (const int end : {0, 1}) {
      const int target = end == 0 ? pair.target : pair.source;
      const auto has_edge = [&](PairState state) {
        return pair.seen_by(target, state).forward != 0;
      };
      add(pair.source + pair.target - target, target,
          std::ranges::all_of(pair.states(), has_edge) ? 1
                                                       : outcome.pooled.odds[index][end].present(),
          pair.state_count > 1 ? std::optional(*error++) : std::nullopt);
    }
  }
  for (const auto& [source, target] : outcome.deductions.traceless)
    add(source, target, outcome.pooled.density, {});
  for (const auto& [source, target] : unobserved_pairs(outcome.problem()))
    add(source, target, outcome.pooled.density, {});
  std::ranges::sort(beliefs, {},
                    [](const EdgeBelief& edge) { return std::pair(edge.target, edge.source); });

  // The mean over the pairs that were not shortlisted, and those too improbable to report.
  double pairs = -static_cast<double>(beliefs.size());
  for (const SearchSpace::Agent& agent : space.agents) pairs += agent.possible_sources;
  estimate.unlisted_probability = pairs > 0 ? std::min(left_out / pairs, 1.0) : 0;
}

// Over the draws, the mutual pairs among all linked ones.
std::optional<double> mutual_share_of(const Outcome& outcome) {
  double edges = 0;
  double returned = 0;
  for (const Model* model : outcome.pooled.models) {
    for (int i = 0; i < model->size(); ++i) {
      for (const Neighbour& source : model->agents[i].neighbours) {
        ++edges;
        returned += static_cast<double>(std::ranges::binary_search(
            model->agents[source.agent].neighbours, i, {}, &Neighbour::agent));
      }
    }
  }
  if (!outcome.problem().learns_direction() || outcome.pooled.expected_links < 1 || edges == 0)
    return {};
  return returned / (2 * edges - returned);
}

double rms_of(std::vector<double> errors) {
  return std::sqrt(as_vector(errors).squaredNorm() / std::max<std::size_t>(errors.size(), 1));
}

// Whether the model leaves no more than rounding would. On a few rows the chains cannot be sure of
// that, and their noise level is mostly the prior's. On a coarse scale it would prove nothing.
bool is_only_rounded(const Outcome& outcome) {
  constexpr double kCoarsest = 0.05;  // In spreads.
  const double resolution = outcome.problem().data_scale.resolution;
  const Model& model = outcome.point.model;
  if (resolution > kCoarsest || !model.disturbances.empty()) return false;
  for (int i = 0; i < model.size(); ++i) {
    const std::vector<double> errors = outcome.errors_of(i, model.agents[i]);
    if (errors.size() <= 2 * model.agents[i].neighbours.size() || rms_of(errors) > resolution / 2)
      return false;
  }
  return true;
}

Noise noise_of(const Outcome& outcome) {
  const Problem& problem = outcome.problem();
  const double spread = problem.data_scale.spread;
  if (outcome.setting.is_exact || is_only_rounded(outcome))
    return {.observation = spread * problem.data_scale.resolution / std::sqrt(12.0)};
  // A mixture has its own noise.
  std::vector<double> own_levels;
  for (const Agent& agent : outcome.state().agents) {
    if (!outcome.state().has_normal_errors(agent))
      own_levels.push_back(outcome.pooled.agents[agent.index].noise);
  }
  if (2 * own_levels.size() > problem.size()) return {.process = spread * median_of(own_levels)};
  const Noise& noise = outcome.pooled.noise;
  return {spread * noise.process,
          spread * std::hypot(noise.observation, problem.record.finest_cell() / std::sqrt(12.0))};
}

std::optional<RecordModel> record_of(const Outcome& outcome) {
  RecordModel record = outcome.problem().record.model();
  if (outcome.point.unchanged >= outcome.setting.tuning.least_unchanged)
    record.unchanged = outcome.point.unchanged;
  if (record == RecordModel{}) return {};
  return record;
}

}  // namespace

std::vector<double> Outcome::errors_of(int agent, const AgentModel& model) const {
  return posterior::errors_of(problem(), problem().agents[agent].transitions,
                              *find_rule(problem().request.rules, model.rule).rule, model);
}

void add_beliefs(const Outcome& outcome, Estimate& estimate) {
  const Problem& problem = outcome.problem();
  const Pooled& pooled = outcome.pooled;
  std::vector<Intervals> intervals;
  for (int i = 0; i < problem.size(); ++i) {
    intervals.push_back(intervals_of(outcome, i));
    AgentBelief& belief = estimate.agents.emplace_back();
    for (int rule = 0; rule < pooled.rules[i].size(); ++rule)
      belief.rule_probabilities[problem.request.rules[rule].info.name] = pooled.rules[i][rule];
    belief.parameters = intervals.back().parameters;
    const Agent& agent = outcome.state().agents[i];
    if (agent.size() == 0 || problem.is_discrete()) continue;
    belief.noise =
        problem.data_scale.spread * (outcome.setting.is_exact && agent.is_exact
                                         ? rms_of(outcome.errors_of(i, estimate.model.agents[i]))
                                         : pooled.agents[i].noise);
  }
  add_edges(outcome, intervals, estimate);
  estimate.mutual_share = mutual_share_of(outcome);
  if (!problem.is_discrete()) estimate.noise = noise_of(outcome);
  estimate.disturbances = pooled.disturbances;
  estimate.record = record_of(outcome);
  for (int k = 0; k < pooled.parameters.size(); ++k) {
    const Parameter& parameter = *outcome.point.chain.parameters[k];
    estimate.population[parameter.name] = {parameter.prior, pooled.parameters[k]};
  }
  constexpr std::size_t kMostSamples = 80;  // Enough for a 90% band.
  const std::size_t samples = std::min(pooled.models.size(), kMostSamples);
  for (std::size_t k = 0; k < samples; ++k)
    estimate.samples.push_back(*pooled.models[k * pooled.models.size() / samples]);
}

}  // namespace opinfer::posterior
