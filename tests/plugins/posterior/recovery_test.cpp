#include "opinfer/core/parallel.hpp"
#include "posterior_fixture.hpp"

namespace opinfer::test {
namespace {

TEST_F(Posterior, FindsEveryWeightFromCleanData) {
  for (int seed = 0; seed < 5; ++seed) {
    // In a single trajectory, someone who never moves could pass for another's anchor.
    const Instance truth = generate({.steps = 8, .trajectories = 2}, seed);
    const Estimate found = learn(truth.panel);
    const auto metrics = score(truth, found).metrics;
    EXPECT_EQ(metrics.at("precision"), 1) << seed;
    EXPECT_GE(metrics.at("rule_accuracy"), 0.95) << seed;
    EXPECT_LT(metrics.at("weight_error"), 1e-7) << seed;
    EXPECT_LT(found.noise.value().observation, 1e-12);
  }
}

// Agents who settle early let linear fits imitate the others.
TEST_F(Posterior, InventsNothingWhereAllHaveBoundedConfidence) {
  for (int seed = 0; seed < 5; ++seed) {
    const RuleSet bounded_confidence = registry.candidates({"hegselmann_krause"});
    const Instance truth = generate_instance(
        {.steps = 15, .ranges = {{"hegselmann_krause", {{"confidence_bound", {0.2, 0.5}}}}}},
        bounded_confidence, seed);
    const Estimate found = learn(truth.panel);
    EXPECT_EQ(score(truth, found).metrics.at("confident_precision"), 1) << seed;
    EXPECT_GT(score(truth, found).metrics.at("precision"), 0.9) << seed;
    EXPECT_GE(score(truth, found).metrics.at("rule_accuracy"), 0.9) << seed;
    for (int i = 0; i < truth.model.size(); ++i) {
      if (found.model.agents[i].rule != "hegselmann_krause") continue;
      const Rule& rule = *bounded_confidence.front().rule;
      EXPECT_LT(one_step_rmse(rule, found.model.agents[i], transitions_of(truth.panel, i)), 1e-12);
    }
  }
}

// Six steps leave several exact explanations, and now and then all chains settle on a wrong one.
TEST_F(Posterior, IsSureAlmostOnlyOfRealEdgesAfterSixSteps) {
  double precision = 0;
  for (int seed = 0; seed < 5; ++seed) {
    const Instance truth = generate({.steps = 6}, seed);
    const auto metrics = score(truth, learn(truth.panel)).metrics;
    precision += metrics.at("confident_precision") / 5;
    EXPECT_GT(metrics.at("f1"), 0.85) << seed;
  }
  EXPECT_GT(precision, 0.99);
}

TEST_F(Posterior, RecoversRoundedDataAndItsResolution) {
  effort = 1;
  const Instance truth = generate({.agents = 12, .decimals = 3});
  const Estimate found = learn(truth.panel);
  EXPECT_GT(score(truth, found).metrics.at("f1"), 0.9);
  EXPECT_NEAR(found.noise.value().observation, 1e-3 / std::sqrt(12), 1e-4);
}

TEST_F(Posterior, TellsProcessNoiseFromObservationNoise) {
  effort = 1;
  const Noise process =
      learn(generate({.agents = 12, .steps = 60, .process_noise = 0.02}).panel).noise.value();
  EXPECT_NEAR(process.process, 0.02, 0.003);
  EXPECT_LT(process.observation, 0.008);
  const Noise record =
      learn(generate({.agents = 12, .steps = 60, .observation_noise = 0.02}).panel).noise.value();
  EXPECT_NEAR(record.observation, 0.02, 0.003);
  EXPECT_LT(record.process, 0.008);
}

TEST_F(Posterior, GivesProbabilitiesAndIntervalsThatHold) {
  Calibration calibration;
  double intervals = 0;
  double covering = 0;
  for (int seed = 0; seed < 8; ++seed) {
    const Instance truth = generate({.agents = 12, .process_noise = 0.02}, seed);
    const Estimate found = learn(truth.panel);
    calibration += score(truth, found).calibration.value();
    for (int i = 0; i < truth.model.size(); ++i) {
      if (found.model.agents[i].rule != truth.model.agents[i].rule) continue;
      for (const auto& [name, value] : truth.model.agents[i].parameters) {
        ++intervals;
        covering += found.agents[i].parameters.at(name).contains(value) ? 1 : 0;
      }
    }
  }
  EXPECT_LT(calibration.expected_error(), 0.05);
  EXPECT_GT(calibration.confident_precision().value(), 0.9);
  EXPECT_NEAR(covering / intervals, 0.9, 2 * std::sqrt(0.9 * 0.1 / intervals));
}

TEST_F(Posterior, LinksHardlyAnyWhoIgnoreEachOther) {
  effort = 0.5;
  Random random(3);
  for (const double memory : {0.0, 1.0}) {  // They jitter, or they drift.
    const State home = random_state(20, random);
    Panel panel{std::vector<std::string>(home.size(), "someone"), {{}}};
    State offsets(home.size());
    for (int t = 0; t <= 20; ++t) {
      State& state = panel.trajectories[0].states.emplace_back(home);
      for (int i = 0; i < home.size(); ++i) {
        state[i] += offsets[i] = memory * offsets[i] + 0.05 * random.normal();
      }
    }
    EXPECT_LE(network_of(learn(panel).model).edges.size(), 6) << memory;
  }
}

TEST_F(Posterior, ShrugsOffOutliersAndRoundsWithoutAResponse) {
  rules = registry.candidates({"degroot"});
  Instance truth = generate({.agents = 10, .steps = 1, .trajectories = 30, .process_noise = 0.01});
  Random random(4);
  for (Trajectory& trajectory : truth.panel.trajectories) {
    for (int i = 0; i < truth.model.size(); ++i) {
      if (random.chance(0.25)) trajectory.states[1][i] = trajectory.states[0][i];
      if (random.chance(0.03)) trajectory.states[1][i] += 5;
    }
  }
  EXPECT_EQ(edges_of(learn(truth.panel).model), edges_of(truth.model));
}

TEST_F(Posterior, FindsTheHubOfAStarInAShortNoisyPanel) {
  effort = 1;
  rules = registry.candidates({"degroot"});
  Network star{std::vector<std::string>(25, "someone")};
  for (int leaf = 1; leaf < star.size(); ++leaf) {
    star.edges.insert(star.edges.end(), {{0, leaf}, {leaf, 0}});
  }
  const Instance truth =
      generate({.steps = 1, .trajectories = 5, .network = star, .process_noise = 0.15});
  EXPECT_GT(score(truth, learn(truth.panel)).metrics.at("f1"), 0.9);
}

TEST_F(Posterior, PoolsShortTrajectoriesWithMissingValues) {
  const Instance truth = generate({.agents = 12, .steps = 6, .trajectories = 4, .missing = 0.05});
  EXPECT_GT(score(truth, learn(truth.panel)).metrics.at("f1"), 0.95);
}

TEST_F(Posterior, LearnsDirectionsUnlessToldOtherwiseAndThenWarns) {
  rules = registry.candidates({"degroot", "friedkin_johnsen"});
  const Instance truth = generate({.agents = 12, .steps = 10, .trajectories = 2, .one_way = 0.5});
  EXPECT_EQ(edges_of(learn(truth.panel, {.directed = true}).model), edges_of(truth.model));
  EXPECT_EQ(edges_of(learn(truth.panel).model), edges_of(truth.model));
  EXPECT_FALSE(warned_agents(learn(truth.panel, {.undirected = true}), "one_way_edges").empty());
}

TEST_F(Posterior, LearnsRulesThatDeclareNoStructure) {
  rules = registry.candidates({"degroot", "biased_assimilation", "smooth_confidence"});
  const Instance truth = generate({.agents = 9, .steps = 10, .trajectories = 2});
  const Estimate found = learn(truth.panel);
  EXPECT_EQ(edges_of(found.model), edges_of(truth.model));
  EXPECT_EQ(score(truth, found).metrics.at("rule_accuracy"), 1);
}

TEST_F(Posterior, GivesTheSameEdgesInAnyUnits) {
  const Instance truth = generate({.steps = 10});
  Panel percent = truth.panel;
  for (State& state : percent.trajectories[0].states) {
    for (double& opinion : state) opinion = 50 + 50 * opinion;
  }
  EXPECT_EQ(edges_of(learn(percent).model), edges_of(learn(truth.panel).model));
}

TEST_F(Posterior, GivesTheSameEstimateOnOneThreadAndOnTwo) {
  for (const double noise : {0.0, 0.02}) {
    const Instance truth = generate({.agents = 12, .process_noise = noise});
    Estimate one;
    Estimate two;
    with_threads(1, [&] { one = learn(truth.panel); });
    with_threads(2, [&] { two = learn(truth.panel); });
    EXPECT_TRUE(one == two);
  }
}

}  // namespace
}  // namespace opinfer::test
