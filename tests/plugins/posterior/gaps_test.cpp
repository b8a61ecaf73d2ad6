// Someone who does not answer goes on listening and being heard, and links may be one-way.

#include "opinfer/core/error.hpp"
#include "posterior_fixture.hpp"

namespace opinfer::test {
namespace {

class Gaps : public Posterior {
 protected:
  Instance averaging_group(double one_way = 0) const {
    return generate_instance(
        {.agents = 10, .steps = 6, .trajectories = 10, .one_way = one_way, .process_noise = 0.02},
        rules, 3);
  }

  template <typename IsSilent>
  static Panel without(Panel panel, const IsSilent& is_silent) {
    for (int k = 0; k < panel.trajectories.size(); ++k) {
      std::vector<State>& states = panel.trajectories[k].states;
      for (int t = 0; t < states.size(); ++t) {
        for (int i = 0; i < panel.size(); ++i) {
          if (is_silent(k, t, i)) states[t][i] = kMissing;
        }
      }
    }
    return panel;
  }

  void expect_recovery(const Instance& truth, const Estimate& found) const {
    const auto metrics = score(truth, found).metrics;
    EXPECT_GT(metrics.at("f1"), 0.9);
    EXPECT_GE(metrics.at("confident_precision"), 0.95);
  }

  void SetUp() override { rules = registry.candidates({"degroot"}); }
};

TEST_F(Gaps, AnswersMayBeMissingAtRandom) {
  const Instance truth = averaging_group();
  Random random(5);
  expect_recovery(truth,
                  learn(without(truth.panel, [&](int, int, int) { return random.chance(0.3); })));
}

TEST_F(Gaps, NobodyNeedAnswerTwiceInARow) {
  const Instance truth = averaging_group();
  const auto is_silent = [](int k, int t, int i) { return t > 0 && (k + t + i) % 2 == 0; };
  expect_recovery(truth, learn(without(truth.panel, is_silent)));
}

TEST_F(Gaps, WavesMayBeSeveralStepsApart) {
  const Instance truth = averaging_group();
  const auto is_silent = [](int, int t, int) { return t == 2 || t == 4 || t == 5; };
  expect_recovery(truth, learn(without(truth.panel, is_silent)));
}

TEST_F(Gaps, AMissingStateIsOneOfTheStates) {
  const Registry of_states = registry_with({"voter"});
  rules = of_states.candidates({"voter"});
  const Instance truth =
      generate_instance({.agents = 6, .steps = 10, .trajectories = 40, .states = 3}, rules, 2);
  Random random(5);
  expect_recovery(truth,
                  learn(without(truth.panel, [&](int, int, int) { return random.chance(0.1); })));
}

using Direction = Gaps;

TEST_F(Direction, IsLearnedWhateverTheShareOfMutualPairs) {
  for (const double one_way : {0.0, 0.5, 1.0}) {
    SCOPED_TRACE(one_way);
    const Instance truth = averaging_group(one_way);
    expect_recovery(truth, learn(truth.panel));
  }
}

TEST_F(Direction, MayBeKnownToBeMutual) {
  const Estimate found = learn(averaging_group(1).panel, {.undirected = true});
  ASSERT_FALSE(found.edges.value().empty());
  for (const EdgeBelief& edge : found.edges.value())
    EXPECT_NEAR(edge.probability, probability(found, edge.target, edge.source), 1e-6);
}

// With one step and little to learn from it, the prior has the last word.
TEST_F(Direction, HasAPriorThatUsersCanSet) {
  const Panel panel =
      generate_instance({.agents = 8, .steps = 1, .process_noise = 1}, rules, 1).panel;
  const auto asymmetry = [&](const std::string& law) {
    const Estimate found = registry.strategy("posterior", {{"prior_reciprocity", law}})
                               ->learn({.data = panel, .rules = rules, .effort = effort});
    double sum = 0;
    for (const EdgeBelief& edge : found.edges.value())
      sum += std::abs(edge.probability - probability(found, edge.target, edge.source));
    return sum;
  };
  EXPECT_LT(asymmetry("12, 0.1"), asymmetry("-12, 0.1") / 10);
  EXPECT_THROW(asymmetry("1, 0"), InputError);
}

using Convergence = Gaps;

TEST_F(Convergence, IsJudgedByTheWorstQuantityOverAllChains) {
  const Diagnostics found = learn(averaging_group().panel).diagnostics.value();
  EXPECT_EQ(found.r_hat, std::ranges::max(found.quantities, {}, &MonitoredQuantity::r_hat).r_hat);
  EXPECT_EQ(found.quantities.front().draws.size(), found.chains);
  EXPECT_GT(found.chains, 1);
  if (found.converged) {
    EXPECT_LE(found.r_hat, 1.05);
  }
}

TEST_F(Convergence, IsNotClaimedForARunThatIsFarTooShort) {
  effort = 0.01;
  rules = registry.candidates({"degroot", "friedkin_johnsen"});
  EXPECT_FALSE(learn(generate({.process_noise = 0.05}).panel).diagnostics.value().converged);
}

}  // namespace
}  // namespace opinfer::test
