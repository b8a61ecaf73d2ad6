#include "opinfer/analysis/long_run.hpp"

#include <gmock/gmock.h>

#include <numeric>

#include "models.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer::test {
namespace {

using testing::ElementsAre;

auto near_all(const State& expected, double tolerance = 1e-6) {
  return testing::Pointwise(testing::NanSensitiveDoubleNear(tolerance), expected);
}

struct Ending {
  LongRun run;
  State influence;
};

Ending ending_of(const Model& model, const Scenario& scenario,
                 const RuleSet& rules = paper_rules()) {
  const ScenarioDynamics dynamics(model, rules, scenario);
  const LongRun run = long_run(dynamics);
  return {run, influence(dynamics, run).value_or(State{})};
}

TEST(LongRun, DeGrootEndsAtItsLeftEigenvectorInAnyUnits) {
  for (const auto& [origin, unit] : {std::pair(0.0, 1.0), {0.0, 1e-9}, {1e6, 1.0}, {-50.0, 1e7}}) {
    const auto [run, influence] =
        ending_of(path_of_three(), {{origin, origin + unit, origin + 6 * unit}});
    ASSERT_EQ(run.outcome, Outcome::kConsensus) << origin << " " << unit;
    EXPECT_NEAR(run.clusters[0].opinion, origin + 2 * unit, 1e-6 * unit);
    EXPECT_THAT(influence, near_all({0.25, 0.5, 0.25}));
  }
}

TEST(LongRun, InfluenceIsFoundAtAConsensusThatIsAlreadyReached) {
  const auto [run, influence] = ending_of(path_of_three(), {{3, 3, 3}});
  EXPECT_EQ(run.steps, 0);
  EXPECT_THAT(influence, near_all({0.25, 0.5, 0.25}));
}

TEST(LongRun, FriedkinJohnsenEndsAtItsEquilibrium) {
  // x = (I - S W)^-1 (I - S) x(0), which for S = diag(1/2, 4/5) is [6 1; 4 3] x(0) / 7.
  Model model =
      weighted_model({{0.5, 0.5}, {0.5, 0.5}}, "friedkin_johnsen", {{"susceptibility", 0.5}});
  model.agents[1].parameters["susceptibility"] = 0.8;
  const auto [run, influence] = ending_of(model, {.start = {100, -3}, .anchors = {0, 7}});
  EXPECT_EQ(run.outcome, Outcome::kDisagreement);
  EXPECT_THAT(run.opinions, near_all({1, 3}));
  EXPECT_THAT(influence, near_all({5.0 / 7, 2.0 / 7}));
}

TEST(LongRun, AHeldAgentPullsEveryoneAndHasAllTheInfluence) {
  const auto [run, influence] = ending_of(path_of_three(), {.start = {0, 1, 6}, .held = {{0, -2}}});
  EXPECT_EQ(run.outcome, Outcome::kConsensus);
  EXPECT_THAT(run.opinions, near_all({-2, -2, -2}));
  EXPECT_THAT(influence, near_all({1, 0, 0}));
}

TEST(LongRun, ACutWorksInItsDirectionOnly) {
  const Scenario one_way{.start = {0, 3, 6}, .cut = {{1, 2}, {1, 2}}};
  EXPECT_THAT(ending_of(path_of_three(), one_way).run.opinions, near_all({6, 6, 6}));

  // What is left of the path has the left eigenvector (1, 2) / 3.
  const auto [run, influence] =
      ending_of(path_of_three(), {.start = {0, 3, 6}, .cut = {{1, 2}, {2, 1}}});
  EXPECT_EQ(run.outcome, Outcome::kClusters);
  EXPECT_THAT(run.opinions, near_all({2, 2, 6}));
  EXPECT_THAT(influence, near_all({2.0 / 9, 4.0 / 9, 1.0 / 3}));
}

TEST(LongRun, AnAbsentAgentTakesNoPart) {
  const auto [run, influence] = ending_of(path_of_three(), {{0, 3, kMissing}});
  EXPECT_EQ(run.outcome, Outcome::kConsensus);
  EXPECT_THAT(run.opinions, near_all({2, 2, kMissing}));
  EXPECT_THAT(influence, near_all({1.0 / 3, 2.0 / 3, kMissing}));
}

TEST(LongRun, BoundedConfidenceSplitsIntoClusters) {
  const Model model = weighted_model(std::vector(4, State(4, 0.25)), "hegselmann_krause",
                                     {{"confidence_bound", 1.0}});
  // The first two are exactly at their bound, where a nudge jumps.
  const auto [run, influence] = ending_of(model, {{5, 6, 0, 0.5}});
  ASSERT_EQ(run.outcome, Outcome::kClusters);
  EXPECT_THAT(run.clusters[0].agents, ElementsAre(2, 3));
  EXPECT_DOUBLE_EQ(run.clusters[1].opinion, 5.5);
  EXPECT_THAT(influence, near_all(State(4, 0.25)));
}

TEST(LongRun, TellsCyclesDivergenceAndSlowApproachesApart) {
  const Ending ring = ending_of(weighted_model({{0, 1, 0}, {0, 0, 1}, {1, 0, 0}}), {{0, 1, 2}});
  EXPECT_EQ(ring.run.outcome, Outcome::kCycle);
  EXPECT_EQ(ring.run.period, 3);
  EXPECT_TRUE(ring.influence.empty());

  const Model enemies = weighted_model({{1.2, -0.2}, {-0.1, 1.1}}, "repelling");
  EXPECT_EQ(ending_of(enemies, {{0, 1}}).run.outcome, Outcome::kDivergence);
  const Ending balanced = ending_of(enemies, {{1, 1}});
  EXPECT_EQ(balanced.run.outcome, Outcome::kConsensus);
  EXPECT_TRUE(balanced.influence.empty());

  const Model swinging = weighted_model({{0.001, 0.999}, {0.999, 0.001}});
  EXPECT_EQ(ending_of(swinging, {{0, 1}}).run.outcome, Outcome::kConsensus);
  EXPECT_EQ(long_run(ScenarioDynamics(swinging, paper_rules(), {{0, 1}}), 100).outcome,
            Outcome::kNotSettled);
}

// Nonlinear, and it reads agents that it does not list as neighbours.
struct Crowd : Rule {
  double step(const AgentModel& /*model*/, const Situation& now) const override {
    double pull = 0;
    for (int j = 0; j < now.opinions.size(); ++j) pull += std::tanh(now.gap(j));
    return now.own() + 0.002 * (1 + now.agent) * pull;
  }
  AgentModel draw(const DrawRequest& /*request*/) const override { return {}; }
  std::unique_ptr<Learner> learner(const LearnerRequest& /*request*/) const override { return {}; }
};

TEST(Influence, AgreesWithNudgingEachAgentInTurn) {
  const RuleSet rules = {{{.name = "crowd"}, std::make_shared<Crowd>()}, paper_rules().front()};
  Model model = weighted_model({{1, 0, 0}, {0, 1, 0}, {0.01, 0, 0.99}});
  model.agents[0].rule = model.agents[1].rule = "crowd";
  const State start = {0, 2, 5};
  const auto [run, influence] = ending_of(model, {start}, rules);
  ASSERT_GT(run.steps, 1000);
  ASSERT_EQ(influence.size(), 3);
  for (int i = 0; i < 3; ++i) {
    State nudged = start;
    nudged[i] += 1e-4;
    const double moved = ending_of(model, {nudged}, rules).run.clusters[0].opinion;
    EXPECT_NEAR(influence[i], (moved - run.clusters[0].opinion) / 1e-4, 1e-3);
  }
  EXPECT_NEAR(std::accumulate(influence.begin(), influence.end(), 0.0), 1, 1e-5);
}

TEST(Scenario, GoesOnFromTheLastObservedStateAndKeepsTheAnchors) {
  const Scenario scenario =
      continuation_of({.states = {{1, kMissing}, {2, 5}, {3, 6}, {kMissing, kMissing}}});
  EXPECT_THAT(scenario.start, ElementsAre(3, 6));
  EXPECT_THAT(scenario.anchors, ElementsAre(1, 5));
}

TEST(Scenario, MustSuitTheModel) {
  EXPECT_THROW(ending_of(path_of_three(), {{0, 1}}), InputError);
  EXPECT_THROW(ending_of(path_of_three(), {State(3, kMissing)}), InputError);
  EXPECT_THROW(ending_of(path_of_three(), {.start = {0, 1, 2}, .held = {{3, 0}}}), InputError);
  EXPECT_THROW(ending_of(path_of_three(), {.start = {0, 1, 2}, .cut = {{1, 1}}}), InputError);
}

}  // namespace
}  // namespace opinfer::test
