#include <gtest/gtest.h>

#include "opinfer/core/error.hpp"
#include "support/mixed_group.hpp"

namespace opinfer {
namespace {

const Registry& kit_rules() {
  static const Registry registry = test::registry_with(
      {"altafini", "biased_assimilation", "smooth_confidence", "degroot", "friedkin_johnsen"});
  return registry;
}

double step_of(const LoadedRule& rule, const ByName<double>& parameters, const State& state) {
  const AgentModel model{.neighbours = {{1, 1, 0.25}, {2, 1, 0.5}}, .parameters = parameters};
  return rule->step(model, {0, state, state[0]});
}

// With w_12 = -a and w_21 = -b, the sum b x_1 - a x_2 never changes.
TEST(Altafini, TwoEnemiesEndAtOppositeOpinions) {
  const Model pair{{"one", "two"}, {{"altafini", {{1, -1, -0.2}}}, {"altafini", {{0, -1, -0.3}}}}};
  const Trajectory run = Dynamics(pair, kit_rules().rules_of(pair)).simulate({1, 0.5}, 80);
  EXPECT_DOUBLE_EQ(run.states[1][0], 0.8 * 1 - 0.2 * 0.5);
  EXPECT_NEAR(run.states.back()[0], (0.3 * 1 - 0.2 * 0.5) / 0.5, 1e-14);
  EXPECT_NEAR(run.states.back()[1], -run.states.back()[0], 1e-14);
}

TEST(BiasedAssimilation, FollowsThePublishedFormulaOnAnyScale) {
  const double support = 0.25 * 0.2 + 0.5 * 0.6;
  const double expected =
      (0.25 * 0.7 + 0.49 * support) / (0.25 + 0.49 * support + 0.09 * (0.75 - support));
  const LoadedRule percent =
      kit_rules().rule("biased_assimilation", {{"low", "0"}, {"high", "100"}});
  EXPECT_NEAR(step_of(percent, {{"bias", 2}}, {70, 20, 60}), 100 * expected, 1e-12);
  EXPECT_NEAR(step_of(kit_rules().rule("biased_assimilation"), {{"bias", 2}}, {0.4, -0.6, 0.2}),
              2 * expected - 1, 1e-15);
  EXPECT_THROW(kit_rules().rule("biased_assimilation", {{"low", "1"}}), InputError);
}

TEST(BiasedAssimilation, IsAveragingWithoutBiasAndFiniteBeyondItsScale) {
  const LoadedRule rule = kit_rules().rule("biased_assimilation");
  EXPECT_NEAR(step_of(rule, {{"bias", 0}}, {0.4, -0.6, 0.2}), 0.1 - 0.15 + 0.1, 1e-15);
  EXPECT_EQ(step_of(rule, {{"bias", 0.5}}, {3, -9, 9}), 3);
  EXPECT_EQ(step_of(rule, {{"bias", 0.5}}, {0, -9, 9}), step_of(rule, {{"bias", 0.5}}, {0, -1, 1}));
}

TEST(SmoothConfidence, TrustsByHalfAtTheBoundAndNotAtAllFarBeyond) {
  const LoadedRule rule = kit_rules().rule("smooth_confidence");
  EXPECT_DOUBLE_EQ(step_of(rule, {{"confidence_bound", 0.5}, {"steepness", 3}}, {0, -0.5, 1e6}),
                   0.25 * 0.5 * -0.5);
}

// One converging trajectory is the hard case: its later steps say very little. The search is
// local, and now and then ends short on an agent who reaches an extreme within a few steps.
TEST(KitRules, NearlyAlwaysReachMachinePrecisionOnOneTrajectoryOfAMixedGroup) {
  const RuleSet rules = kit_rules().candidates(
      {"altafini", "biased_assimilation", "smooth_confidence", "degroot", "friedkin_johnsen"});
  int short_fits = 0;
  for (int seed = 0; seed < 50; ++seed) {
    Random random(seed);
    const Model truth = test::ring_of(rules, random);
    const Panel panel = test::simulated_panel(Dynamics(truth, rules), {30}, random);
    for (int agent = 0; agent < truth.size(); ++agent) {
      const LoadedRule& rule = find_rule(rules, truth.agents[agent].rule);
      const std::vector<Transition> seen = transitions_of(panel, agent);
      const auto model = rule->learner({agent, truth.size(), seen})
                             ->fit({.required = truth.agents[agent].neighbours});
      const double error = one_step_rmse(*rule.rule, model.value(), seen);
      EXPECT_LT(error, 1e-3) << rule.info.name << seed;
      if (error > 1e-13) ++short_fits;
    }
  }
  EXPECT_LE(short_fits, 5) << "of 500";
}

TEST(KitRules, AreNotDefaultCandidates) { EXPECT_EQ(kit_rules().candidates().size(), 2); }

}  // namespace
}  // namespace opinfer
