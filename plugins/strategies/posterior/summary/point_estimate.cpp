#include "summary/point_estimate.hpp"

#include <algorithm>
#include <numeric>

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// The graph of the probable edges, made to agree with the agents' rules on where edges are
// negative.
std::vector<int> probable_signs(const Problem& problem, const SearchSpace& space,
                                const std::vector<SignOdds>& odds, const std::vector<int>& rules,
                                double threshold) {
  const auto capability_of = [&](int agent) -> const Capability& {
    return problem.capabilities.rules[rules[agent]];
  };
  const auto can_be_negative = [&](const Pair& pair) {
    return pair.may_be_negative && capability_of(pair.target).takes_negative() &&
           (problem.directed() || capability_of(pair.source).takes_negative());
  };
  std::vector<int> signs(space.pairs.size());
  for (int index = 0; index < signs.size(); ++index) {
    const Pair& pair = space.pairs[index];
    const double negative = can_be_negative(pair) ? odds[index].negative : 0;
    if (!pair.may_be_absent || odds[index].positive + negative > threshold) {
      signs[index] = !pair.may_be_positive || negative > odds[index].positive ? -1 : 1;
    }
  }
  for (int i = 0; i < problem.size(); ++i) {
    if (capability_of(i).negative_edges != NegativeEdges::kRequired) continue;
    const std::vector<int>& pairs = space.agents[i].pairs;
    if (std::ranges::any_of(pairs, [&](int pair) { return signs[pair] < 0; })) continue;
    const auto merit = [&](int pair) {
      return can_be_negative(space.pairs[pair]) ? odds[pair].negative : 0;
    };
    const auto best = std::ranges::max_element(pairs, {}, merit);
    // Where the chains mostly did without a negative edge, it is to someone unrecorded.
    double expected = 0;
    for (const int pair : pairs) expected += odds[pair].negative;
    if (best != pairs.end() && merit(*best) > 0 && expected > threshold) signs[*best] = -1;
  }
  return signs;
}

// A cut below one half finds more of a network that is surely there. But where many agents hear
// unrecorded members, a doubtful edge often runs through those. And where hardly any edge is sure
// there may be no network at all, and the cut rises further.
double automatic_threshold(const PosteriorMeans& pooled, int agents) {
  constexpr double kLucky = 2;  // Among round answers, a pair or two may coincide.
  const std::span<const double> unseen = switches_of(pooled, Disturbance::Kind::kUnseen, agents);
  const double hearing = std::accumulate(unseen.begin(), unseen.end(), 0.0) / agents;
  return std::lerp(0.75, 0.4 + 0.1 * std::min(1.0, 2 * hearing),
                   std::min(1.0, 8 * std::max(pooled.sure_links() - kLucky, 0.0) /
                                     (pooled.expected_links() + 1)));
}

// Chains may disagree on whether edges or disturbances explain the moves. The disturbances of the
// model must be those that go with its edges.
void put_closest_chain_first(const std::vector<int>& signs, Sampled& sampled) {
  const auto distance = [&](const PosteriorMeans& means) {
    double sum = 0;
    for (int pair = 0; pair < signs.size(); ++pair) {
      sum += std::abs(means.pairs[pair].present() - std::abs(signs[pair]));
    }
    return sum;
  };
  const auto is_in_doubt = [](const DisturbanceBelief& belief) {
    return belief.probability > 0.1 && belief.probability < 0.9;
  };
  if (std::ranges::none_of(sampled.pooled.disturbances, is_in_doubt)) return;
  const auto closest = std::ranges::min_element(sampled.chain_means, {}, distance);
  std::swap(sampled.chains.front(), sampled.chains[closest - sampled.chain_means.begin()]);
  std::iter_swap(sampled.chain_means.begin(), closest);
}

}  // namespace

// The personal terms come last among the beliefs.
std::span<const double> switches_of(const PosteriorMeans& means, Disturbance::Kind kind,
                                    int agents) {
  const int terms = means.personal_switches.size() / agents;
  for (int term = 0; term < terms; ++term) {
    if (means.disturbances[means.disturbances.size() - terms + term].kind == kind)
      return std::span(means.personal_switches).subspan(term * agents, agents);
  }
  return {};
}

std::vector<std::vector<double>> rule_probabilities(const Problem& problem,
                                                    const Sampled& sampled) {
  const std::vector<Variant>& variants = sampled.chains.front()->variants();
  std::vector<std::vector<double>> result(problem.size(),
                                          std::vector<double>(problem.request.rules.size()));
  for (int i = 0; i < problem.size(); ++i) {
    for (int k = 0; k < variants.size(); ++k) {
      if (variants[k].rule != problem.capabilities.stand_in) {
        result[i][variants[k].rule] += sampled.pooled.variants[i][k];
      }
    }
    for (double& probability : result[i]) probability = std::clamp(probability, 0.0, 1.0);
  }
  return result;
}

std::vector<Explanation> point_estimate(const Problem& problem, const SearchSpace& space,
                                        Sampled& sampled, double threshold) {
  const auto probabilities = rule_probabilities(problem, sampled);
  std::vector<int> rules;
  rules.reserve(probabilities.size());
  for (const auto& of_agent : probabilities) {
    rules.push_back(std::ranges::max_element(of_agent) - of_agent.begin());
  }
  if (threshold == 0) threshold = automatic_threshold(sampled.pooled, problem.size());
  const std::vector<int> signs =
      probable_signs(problem, space, sampled.pooled.pairs, rules, threshold);
  put_closest_chain_first(signs, sampled);
  Chain& chain = *sampled.chains.front();
  const PosteriorMeans& own = sampled.chain_means.front();
  chain.disturbances().keep_probable(own.disturbances, own.personal_switches);
  chain.rescore();
  chain.set_signs(signs);

  std::vector<Explanation> explanations;
  for (int i = 0; i < problem.size(); ++i) {
    // The most probable rule that suits these edges, and the variant of it that fits them best.
    const std::vector<double> scores = chain.agent(i).variant_scores();
    const auto merit = [&](int variant) {
      if (scores[variant] == kImpossible) return std::pair(-1.0, kImpossible);
      return std::pair(probabilities[i][chain.variants()[variant].rule], scores[variant]);
    };
    int best = 0;
    for (int variant = 1; variant < scores.size(); ++variant) {
      if (merit(variant) > merit(best)) best = variant;
    }
    // Where no learner takes these edges, the chain's last draw stands.
    const auto found =
        scores[best] > kImpossible ? chain.agent(i).explain(best, nullptr) : std::nullopt;
    explanations.push_back(found.value_or(chain.explanations()[i]));
    if (!found) as_vector(explanations.back().errors) += chain.outside_moves(i);
  }
  chain.disturbances().fit(explanations, chain.noise());
  return explanations;
}

}  // namespace opinfer::posterior
