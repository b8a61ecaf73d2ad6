#pragma once

#include <string>
#include <vector>

#include "opinfer/plugin/registry.hpp"

namespace opinfer::test {

inline const RuleSet& paper_rules() {
  static const RuleSet kRules = Registry::standard().candidates(
      {"degroot", "friedkin_johnsen", "repelling", "hegselmann_krause"});
  return kRules;
}

// Row i of `weights` is agent i's.
inline Model weighted_model(const std::vector<std::vector<double>>& weights,
                            const std::string& rule = "degroot",
                            const ByName<double>& parameters = {}) {
  Model model;
  for (int i = 0; i < weights.size(); ++i) {
    AgentModel agent{.rule = rule, .self_weight = weights[i][i], .parameters = parameters};
    for (int j = 0; j < weights.size(); ++j) {
      const double weight = weights[i][j];
      if (j != i && weight != 0) agent.neighbours.push_back({j, weight < 0 ? -1 : 1, weight});
    }
    model.names.push_back(std::to_string(i));
    model.agents.push_back(agent);
  }
  return model;
}

// A path of three, whose left eigenvector is (1, 2, 1) / 4.
inline Model path_of_three() {
  return weighted_model({{0.5, 0.5, 0}, {0.25, 0.5, 0.25}, {0, 0.5, 0.5}});
}

}  // namespace opinfer::test
