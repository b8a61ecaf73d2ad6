#include "summary/pooled.hpp"

#include <numeric>

#include "summary/intervals.hpp"

namespace opinfer::posterior {
namespace {

NormalLaw law_of(std::vector<double> values) {
  const double mean = as_vector(values).mean();
  return {mean, std::sqrt((as_vector(values).array() - mean).square().mean())};
}

}  // namespace

Pooled::Pooled(const Setting& setting, const std::vector<ChainDraws>& chains)
    : odds(setting.space.pairs.size()),
      agents(chains.front().agents),
      disturbances(chains.front().disturbances) {
  double iterations = 0;
  for (const ChainDraws& chain : chains) {
    const double weight = chain.iterations / (iterations += chain.iterations);
    const auto average = [&](auto& mean, const auto& value) { mean += weight * (value - mean); };
    for (int pair = 0; pair < odds.size(); ++pair) {
      for (const int end : {0, 1}) {
        average(odds[pair][end].positive, chain.odds[pair][end].positive);
        average(odds[pair][end].negative, chain.odds[pair][end].negative);
      }
    }
    for (int i = 0; i < agents.size(); ++i) {
      for (const auto field : {&AgentMeans::variants, &AgentMeans::personal})
        average(agents[i].*field, chain.agents[i].*field);
      for (const auto field : {&AgentMeans::log_level, &AgentMeans::noise, &AgentMeans::repeats,
                               &AgentMeans::wild_answers})
        average(agents[i].*field, chain.agents[i].*field);
    }
    average(noise.process, chain.noise.process);
    average(noise.observation, chain.noise.observation);
    for (int k = 0; k < disturbances.size(); ++k)
      average(disturbances[k].probability, chain.disturbances[k].probability);
    for (const Model& model : chain.models) models.push_back(&model);
  }

  const auto of_all_chains = [&](auto field, int index) {
    std::vector<double> values;
    for (const ChainDraws& chain : chains)
      values.insert(values.end(), (chain.*field)[index].begin(), (chain.*field)[index].end());
    return values;
  };
  for (int k = 2; k < chains.front().traces.size(); ++k)
    parameters.push_back(law_of(of_all_chains(&ChainDraws::traces, k)));
  const int first_personal = disturbances.size() - agents.front().personal.size();
  for (int k = 0; k < disturbances.size(); ++k) {
    const std::vector<double> effects = of_all_chains(&ChainDraws::effects, k);
    disturbances[k].effect = effects.empty() ? 0 : law_of(effects).mean;
    disturbances[k].interval = central_range(effects, disturbances[k].effect);
    // In a large group a personal term may well act on somebody; what counts is whether it shows.
    if (k < first_personal) continue;
    disturbances[k].probability = 0;
    for (const AgentMeans& agent : agents)
      disturbances[k].probability =
          std::max(disturbances[k].probability, agent.personal[k - first_personal]);
  }

  for (const AgentMeans& agent : agents) {
    std::vector<double>& probabilities = rules.emplace_back(setting.problem.request.rules.size());
    for (int u = 0; u < setting.variants.size(); ++u) {
      const int rule = setting.variants[u].rule;
      if (rule < probabilities.size()) probabilities[rule] += agent.variants[u];
    }
    as_vector(probabilities) /= as_vector(probabilities).sum();
  }

  double open_edges = 0;
  double open_pairs = setting.space.informative_pairs;
  for (int pair = 0; pair < odds.size(); ++pair) {
    const auto [less, more] = std::minmax({odds[pair][0].present(), odds[pair][1].present()});
    expected_links += more;
    sure_links += more >= kSure ? 1 : 0;
    const bool is_given = setting.space.pairs[pair].is_given;
    open_edges += is_given ? 0 : (less + more) / (setting.problem.directed() ? 1 : 2);
    open_pairs -= is_given ? 1 : 0;
  }
  density = (open_edges + 1) / (std::max(open_pairs, open_edges) + 2);
}

}  // namespace opinfer::posterior
