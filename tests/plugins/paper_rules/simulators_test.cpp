#include <gmock/gmock.h>

#include <cmath>

#include "paper_rules.hpp"

namespace opinfer::test {
namespace {

using testing::DoubleNear;
using testing::Pointwise;

// Agent 0, with the rule's default draws, beside agents 1 and 2.
double default_step(const std::string& rule, const State& now, int second_sign = 1) {
  Random random(1);
  const AgentModel model = draw_agent(paper_rule(rule), {{1}, {2, second_sign}}, random);
  return paper_rule(rule)->step(model, {0, now, -1});
}

TEST(Simulators, TakeHandWorkedSteps) {
  const State now{0.5, 0.75, -0.35, 9};
  EXPECT_NEAR(default_step("degroot", now), 0.3, 1e-15);
  EXPECT_NEAR(default_step("friedkin_johnsen", now), 0.5 * 0.3 + 0.5 * -1, 1e-15);
  EXPECT_NEAR(default_step("repelling", now, -1), 0.5 + 0.2 / 3 * (0.25 + 0.85), 1e-15);
  EXPECT_EQ(default_step("hegselmann_krause", now), 0.625);  // A distance at the bound counts.
  EXPECT_EQ(default_step("hegselmann_krause", {0.5, 0.76, -0.35}), 0.5);
}

TEST(Simulators, AnAbsentNeighbourExertsNoPull) {
  const State now{0.5, 0.74, kMissing};
  EXPECT_NEAR(default_step("degroot", now), 0.58, 1e-15);
  EXPECT_NEAR(default_step("friedkin_johnsen", now), 0.5 * 0.58 - 0.5, 1e-15);
  EXPECT_NEAR(default_step("repelling", now, -1), 0.516, 1e-15);
  EXPECT_NEAR(default_step("hegselmann_krause", now), 0.62, 1e-15);
}

State end_of_path(const std::string& rule, const State& initial) {
  Random random(1);
  Model model;
  for (const auto& neighbours : std::vector<std::vector<Neighbour>>{{{1}}, {{0}, {2}}, {{1}}}) {
    model.agents.push_back(draw_agent(paper_rule(rule), neighbours, random));
  }
  return Dynamics(model, paper_rules()).simulate(initial, 100).states.back();
}

TEST(Simulators, DeGrootAgreesOnTheMeanWeightedByDegree) {
  EXPECT_THAT(end_of_path("degroot", {1, 0, -0.3}),
              testing::Each(DoubleNear((2 * 1 + 3 * 0 + 2 * -0.3) / 7, 1e-13)));
}

// The solution of x = (W x + x(0)) / 2.
TEST(Simulators, FriedkinJohnsenSettlesAtItsEquilibrium) {
  EXPECT_THAT(end_of_path("friedkin_johnsen", {1, 0, 0}),
              Pointwise(DoubleNear(1e-13), {28.0 / 39, 6.0 / 39, 2.0 / 39}));
}

TEST(Simulators, BoundedConfidenceEndsInClusters) {
  EXPECT_THAT(end_of_path("hegselmann_krause", {0, 0.2, 0.9}),
              Pointwise(DoubleNear(1e-15), {0.1, 0.1, 0.9}));
}

TEST(Simulators, TwoRepellingAgentsPartGeometrically) {
  Random random(1);
  const Model model{.agents = {draw_agent(paper_rule("repelling"), {{1, -1}}, random),
                               draw_agent(paper_rule("repelling"), {{0, -1}}, random)}};
  const double half_gap = std::pow(1.2, 10);
  EXPECT_THAT(Dynamics(model, paper_rules()).simulate({2, 0}, 10).states.back(),
              Pointwise(DoubleNear(1e-12), {1 + half_gap, 1 - half_gap}));
}

TEST(Simulators, ANetworksWeightsAreRelativeSizes) {
  Random random(1);
  const AgentModel model = draw_agent(paper_rule("degroot"), {{1, 1, 10}, {2, 1, 30}}, random);
  EXPECT_DOUBLE_EQ(model.self_weight.value_or(0), 1.0 / 3);
  EXPECT_DOUBLE_EQ(model.neighbours[0].weight.value_or(0), 1.0 / 6);
  EXPECT_DOUBLE_EQ(model.neighbours[1].weight.value_or(0), 1.0 / 2);
}

TEST(Simulators, AConfidenceBoundMustBeBelowTheLargestOpinion) {
  Random random(1);
  const LoadedRule& rule = paper_rule("hegselmann_krause");
  const AgentModel model = draw_agent(rule, {{1}}, random);
  EXPECT_TRUE(rule->admits(model, {0.1, -0.26}));
  EXPECT_FALSE(rule->admits(model, {0.1, -0.25}));
}

TEST(Simulators, EachLinearFormIsItsRulesEquation) {
  const State opinions{0.5, 0.75, -0.35};
  const Situation now{0, opinions, -1};
  for (const char* name : {"degroot", "friedkin_johnsen", "repelling"}) {
    const LoadedRule& rule = paper_rule(name);
    const LinearForm& form = *rule->linear_form();
    const int sign = rule.info.negative_edges == NegativeEdges::kNever ? 1 : -1;
    const std::vector<double> own(form.own_coefficients().size(), 0.4);
    const AgentModel model = form.model({{1}, {2, sign}}, std::vector{0.1, 0.3}, own);
    const double change = 0.1 * form.edge_feature(now, 1, 1) +
                          0.3 * form.edge_feature(now, 2, sign) +
                          (own.empty() ? 0 : 0.4 * form.own_feature(now, 0));
    EXPECT_NEAR(rule->step(model, now), now.own() + change, 1e-15) << name;
  }
}

}  // namespace
}  // namespace opinfer::test
