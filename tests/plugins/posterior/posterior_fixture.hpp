#pragma once

#include <gmock/gmock.h>

#include "opinfer/experiment/generator.hpp"
#include "opinfer/experiment/metrics.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::test {

class Posterior : public testing::Test {
 protected:
  // Uneven weights and parameters, so that nothing is found by their being alike.
  Instance generate(GeneratorOptions options, std::uint64_t seed = 1) const {
    options.ranges.insert(
        {{"degroot", {{"weight", {0.2, 1}}}},
         {"friedkin_johnsen", {{"weight", {0.2, 1}}, {"susceptibility", {0.3, 0.7}}}},
         {"hegselmann_krause", {{"confidence_bound", {0.3, 0.6}}}}});
    return generate_instance(options, rules, seed);
  }

  Estimate learn(const Panel& data, const Knowledge& knowledge = {}) const {
    return registry.strategy()->learn(
        {.data = data, .rules = rules, .knowledge = knowledge, .effort = effort});
  }

  Scores score(const Instance& truth, const Estimate& found) const {
    Scores scores;
    const Truth known = truth_of(truth.model, rules, {-1, 1});
    score_network(known, found, scores);
    score_rules(known, found.model, scores);
    return scores;
  }

  static double probability(const Estimate& found, int source, int target) {
    for (const EdgeBelief& edge : found.edges.value()) {
      if (edge.source == source && edge.target == target) return edge.probability;
    }
    return 0;
  }

  static std::vector<std::vector<int>> edges_of(const Model& model) {
    std::vector<std::vector<int>> edges;
    edges.reserve(model.agents.size());
    for (const AgentModel& agent : model.agents) edges.push_back(signed_sources(agent));
    return edges;
  }

  const Registry registry =
      registry_with({"posterior", "degroot", "friedkin_johnsen", "repelling", "hegselmann_krause",
                     "altafini", "biased_assimilation", "smooth_confidence"});
  RuleSet rules = registry.candidates();
  double effort = 0.2;
};

}  // namespace opinfer::test
