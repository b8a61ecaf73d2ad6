#pragma once

#include <gmock/gmock.h>

#include "support/locations.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::test {

// A ring of eight agents, where agents k and k + 4 follow rule k.
class BanditRing : public testing::Test {
 protected:
  Estimate learn_with(const std::string& strategy, const Settings& settings = {}) const {
    return registry.strategy(strategy, settings)->learn(request);
  }

  void expect_truth(const Estimate& estimate, const std::vector<int>& agents) const {
    for (const int i : agents) {
      EXPECT_EQ(estimate.model.agents[i].rule, truth.agents[i].rule) << i;
      EXPECT_EQ(signed_sources(estimate.model.agents[i]), signed_sources(truth.agents[i])) << i;
    }
  }

  void simulate(const std::vector<int>& lengths, double absence = 0) {
    panel = simulated_panel(Dynamics(truth, request.rules), lengths, random, absence);
  }

  const std::vector<int> linear_agents{0, 1, 2, 4, 5, 6};
  Registry registry = registry_with({"degroot", "friedkin_johnsen", "repelling",
                                     "hegselmann_krause", "epsilon_greedy", "epsilon_greedy_plus",
                                     "random_search", "initial", "initial_plus", "ucb"});
  Random random{8};
  Model truth = ring_of(registry.candidates(), random);
  Panel panel = simulated_panel(Dynamics(truth, registry.candidates()), std::vector(10, 3), random);
  LearnRequest request{panel, registry.candidates()};
};

}  // namespace opinfer::test
