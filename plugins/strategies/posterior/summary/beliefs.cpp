#include "summary/beliefs.hpp"

#include <algorithm>
#include <map>
#include <numeric>

#include "sampler/probability.hpp"
#include "summary/intervals.hpp"
#include "summary/point_estimate.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kLeastProbability = 1e-4;  // Pairs below it are left out.

// Draws of one agent: the chains' own, and more on its estimated neighbours where those are few.
std::vector<AgentModel> draws_of(const Outcome& outcome, int agent) {
  const int enough = outcome.sampled.finished ? 60 : 20;
  std::vector<AgentModel> draws;
  for (const Model& model : outcome.sampled.pooled.models) {
    if (model.agents[agent].rule == outcome.point[agent].model.rule)
      draws.push_back(model.agents[agent]);
  }
  Random random = Random(outcome.problem.request.seed).fork(agent);
  AgentEvidence& evidence = outcome.sampled.chains.front()->agent(agent);
  while (draws.size() < enough) {
    std::optional<Explanation> drawn = evidence.explain(outcome.point[agent].variant, &random);
    if (!drawn) break;
    draws.push_back(std::move(drawn->model));
  }
  return draws;
}

Intervals intervals_of(const Outcome& outcome, int agent) {
  const Explanation& point = outcome.point[agent];
  const Variant variant = outcome.sampled.chains.front()->variants()[point.variant];
  if (variant.kind != Variant::kGeneral)
    return central_intervals(point.model, draws_of(outcome, agent));
  const double level = outcome.sampled.pooled.levels[agent] * outcome.problem.data_scale.spread;
  return curvature_intervals(outcome.problem.request.rules[variant.rule], point.model,
                             outcome.problem.agents[agent].transitions, level);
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
    for (int source = 0; source < (problem.directed() ? problem.size() : target); ++source) {
      if (source != target && !(observed[source] && observed[target]) &&
          problem.request.knowledge.edge(source, target) == EdgeStatus::kUnknown) {
        pairs.emplace_back(source, target);
      }
    }
  }
  return pairs;
}

std::vector<EdgeBelief> edge_beliefs(const Outcome& outcome,
                                     const std::vector<Intervals>& intervals) {
  std::vector<EdgeBelief> beliefs;
  const auto add_direction = [&](int source, int target, double probability) {
    EdgeBelief& belief =
        beliefs.emplace_back(EdgeBelief{source, target, std::min(probability, 1.0)});
    const auto weight = intervals[target].weights.find(source);
    if (weight != intervals[target].weights.end()) belief.weight = weight->second;
  };
  const auto add = [&](int source, int target, double probability) {
    if (!(probability >= kLeastProbability)) return;
    add_direction(source, target, probability);
    if (!outcome.problem.directed()) add_direction(target, source, probability);
  };
  const PosteriorMeans& pooled = outcome.sampled.pooled;
  for (int index = 0; index < pooled.pairs.size(); ++index) {
    const Pair& pair = outcome.space.pairs[index];
    add(pair.source, pair.target, pair.may_be_absent ? pooled.pairs[index].present() : 1);
  }
  for (const auto& [source, target] : outcome.deductions.traceless)
    add(source, target, pooled.density);
  for (const auto& [source, target] : unobserved_pairs(outcome.problem))
    add(source, target, pooled.density);
  std::ranges::sort(beliefs, {},
                    [](const EdgeBelief& edge) { return std::pair(edge.target, edge.source); });
  return beliefs;
}

// The mean over the pairs that were not shortlisted, and those too improbable to report.
double unlisted_probability(const Outcome& outcome, std::size_t reported) {
  double edges = outcome.sampled.edges_left_out;
  const int directions = outcome.problem.directed() ? 1 : 2;
  for (const SignOdds odds : outcome.sampled.pooled.pairs) {
    if (odds.present() < kLeastProbability) edges += directions * odds.present();
  }
  if (outcome.sampled.pooled.density < kLeastProbability)
    edges += directions * outcome.sampled.pooled.density * outcome.deductions.traceless.size();
  double pairs = -static_cast<double>(reported);
  for (const SearchSpace::Agent& agent : outcome.space.agents) pairs += agent.possible_sources;
  return pairs > 0 ? std::min(edges / pairs, 1.0) : 0;
}

double rms_of(const std::vector<double>& errors) {
  const double squares = std::inner_product(errors.begin(), errors.end(), errors.begin(), 0.0);
  return std::sqrt(squares / std::max<std::size_t>(errors.size(), 1));
}

// Whether the model leaves no more than rounding would. On a few rows the chains cannot be sure of
// that, and their noise level is mostly the prior's. On a coarse scale it would prove nothing.
bool is_only_rounded(const Outcome& outcome) {
  constexpr double kCoarsest = 0.05;  // In spreads.
  const double resolution = outcome.problem.data_scale.resolution;
  if (resolution > kCoarsest || outcome.sampled.chains.front()->disturbances().any_acts())
    return false;
  return std::ranges::all_of(outcome.point, [&](const Explanation& agent) {
    return agent.errors.size() > 2 * agent.model.neighbours.size() &&
           rms_of(agent.errors) <= resolution / 2;
  });
}

Noise noise_of(const Outcome& outcome) {
  const DataScale& data_scale = outcome.problem.data_scale;
  if (outcome.is_exact() || is_only_rounded(outcome))
    return {.observation = data_scale.spread * data_scale.resolution / std::sqrt(12.0)};
  const PosteriorMeans& pooled = outcome.sampled.pooled;
  const double level = pooled.typical_level * data_scale.spread;
  return {level * std::sqrt(1 - pooled.observation_share),
          level * std::sqrt(pooled.observation_share)};
}

ByName<PopulationBelief> population_of(const Outcome& outcome) {
  const PosteriorMeans& pooled = outcome.sampled.pooled;
  const std::vector<Learned*> numbers = outcome.sampled.chains.front()->learned();
  ByName<PopulationBelief> beliefs;
  for (int k = 0; k < numbers.size(); ++k) {
    const double variance = pooled.learned_squares[k] - square(pooled.learned[k]);
    beliefs[numbers[k]->name] = {{numbers[k]->mean, numbers[k]->deviation},
                                 {pooled.learned[k], std::sqrt(std::max(variance, 1e-6))}};
  }
  return beliefs;
}

std::optional<RecordModel> record_of(const Outcome& outcome) {
  RecordModel record = outcome.problem.record.model();
  const std::vector<double>& rates = outcome.sampled.pooled.response_rates;
  record.unchanged = 1 - std::accumulate(rates.begin(), rates.end(), 0.0) / rates.size();
  if (record.unchanged < 0.02 || outcome.problem.is_discrete()) record.unchanged = 0;
  if (record == RecordModel{}) return {};
  return record;
}

}  // namespace

void add_beliefs(const Outcome& outcome, Estimate& estimate) {
  const Problem& problem = outcome.problem;
  const auto probabilities = rule_probabilities(problem, outcome.sampled);
  std::vector<Intervals> intervals;
  for (int i = 0; i < problem.size(); ++i) {
    intervals.push_back(intervals_of(outcome, i));
    AgentBelief& belief = estimate.agents.emplace_back();
    for (int rule = 0; rule < probabilities[i].size(); ++rule) {
      belief.rule_probabilities[problem.request.rules[rule].info.name] = probabilities[i][rule];
    }
    belief.parameters = intervals.back().parameters;
    if (problem.agents[i].size() == 0) continue;
    const bool exact =
        outcome.is_exact() && (outcome.deductions.explained[i] || !problem.agents[i].ever_moves());
    belief.noise = problem.data_scale.spread *
                   (exact ? rms_of(outcome.point[i].errors) : outcome.sampled.pooled.levels[i]);
  }
  estimate.edges = edge_beliefs(outcome, intervals);
  estimate.unlisted_probability = unlisted_probability(outcome, estimate.edges->size());
  estimate.noise = noise_of(outcome);
  estimate.disturbances = outcome.sampled.pooled.disturbances;
  for (int k = 0; k < estimate.disturbances.size(); ++k) {
    DisturbanceBelief& belief = estimate.disturbances[k];
    // In a large group a personal term may well act on somebody; what counts is whether it shows.
    const auto by_agent = switches_of(outcome.sampled.pooled, belief.kind, problem.size());
    if (!by_agent.empty()) belief.probability = std::ranges::max(by_agent);
    belief.interval = central_range(outcome.sampled.pooled.effects[k], belief.effect);
  }
  estimate.record = record_of(outcome);
  estimate.population = population_of(outcome);
  estimate.samples = outcome.sampled.pooled.models;
}

}  // namespace opinfer::posterior
