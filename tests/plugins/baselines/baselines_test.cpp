#include <gmock/gmock.h>

#include <cmath>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Not;

// A ring of six linear agents.
class Baselines : public testing::Test {
 protected:
  Estimate learn(const std::string& name) const {
    const LoadedStrategy strategy = registry.strategy(name);
    return strategy->learn(
        {panel, registry.candidates_for(strategy), knowledge, 0, 1, [&] { return stop; }});
  }

  double step(const AgentModel& model, const State& state) const {
    return registry.rule(model.rule)->step(model, {0, state, state[0]});
  }

  // The worst agent's one-step error on fresh states.
  double fresh_error(const Model& model) {
    const Panel fresh = simulated_panel(truth, std::vector(10, 2), random);
    double worst = 0;
    for (int i = 0; i < model.size(); ++i) {
      const AgentModel& agent = model.agents[i];
      worst = std::max(
          worst, one_step_rmse(*registry.rule(agent.rule).rule, agent, transitions_of(fresh, i)));
    }
    return worst;
  }

  const Registry registry =
      registry_with({"degroot", "friedkin_johnsen", "repelling", "linear_regression",
                     "gaussian_process", "ols", "sparse", "gpr"});
  Random random{9};
  const Dynamics truth{ring_of(registry.candidates(), random), registry.candidates()};
  Panel panel = simulated_panel(truth, {2, 4, 3, 5, 2, 3, 4, 2, 3, 4}, random, 0.1);
  Knowledge knowledge;
  bool stop = false;
};

class EveryBaseline : public Baselines, public testing::WithParamInterface<const char*> {};
INSTANTIATE_TEST_SUITE_P(Strategies, EveryBaseline, testing::Values("ols", "sparse", "gpr"),
                         [](const auto& test) { return std::string(test.param); });

TEST_P(EveryBaseline, PredictsLinearAgentsFromUnequalTrajectoriesWithAbsences) {
  const Estimate estimate = learn(GetParam());
  EXPECT_LT(fresh_error(estimate.model), 1e-3);
  EXPECT_THAT(estimate.warnings, testing::IsEmpty());
}

TEST_P(EveryBaseline, OneAndTwoThreadsGiveTheSameEstimateInSilence) {
  Estimate alone;
  Estimate together;
  testing::internal::CaptureStderr();
  with_threads(1, [&] { alone = learn(GetParam()); });
  with_threads(2, [&] { together = learn(GetParam()); });
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_TRUE(alone == together);
}

TEST_P(EveryBaseline, AnAgentWhoWasNeverSeenStaysWhereItIs) {
  for (Trajectory& trajectory : panel.trajectories) {
    for (State& state : trajectory.states) state[0] = kMissing;
  }
  const Estimate estimate = learn(GetParam());
  EXPECT_THAT(warned_agents(estimate, "no_transitions"), ElementsAre(0));
  EXPECT_EQ(step(estimate.model.agents[0], {0.3, 1, 1, 1, 1, 1}), 0.3);
  EXPECT_THAT(signed_sources(estimate.model.agents[1]), Not(Contains(testing::AnyOf(1, -1))));
}

TEST_P(EveryBaseline, RespectsKnownEdgesAndIgnoresKnownRules) {
  knowledge = {.edges = {{{0, 1}, EdgeStatus::kAbsent}, {{0, 3}, EdgeStatus::kPositive}},
               .rules = {{0, "degroot"}}};
  const std::vector<int> sources = signed_sources(learn(GetParam()).model.agents[0]);
  EXPECT_THAT(sources, Not(Contains(testing::AnyOf(2, -2))));
  EXPECT_THAT(sources, Contains(4));
}

TEST_P(EveryBaseline, StoppedAtOnceStillGivesAModel) {
  stop = true;
  const Estimate estimate = learn(GetParam());
  EXPECT_FALSE(estimate.finished);
  EXPECT_EQ(step(estimate.model.agents[0], {0.3, 1, 1, 1, 1, 1}), 0.3);
}

TEST_F(Baselines, BothRegressionsRecoverEdgesAndTheAnchorsWeight) {
  for (const char* name : {"ols", "sparse"}) {
    const Model model = learn(name).model;
    for (int i = 0; i < 6; ++i) {
      EXPECT_EQ(signed_sources(model.agents[i]), signed_sources(truth.model().agents[i]));
      EXPECT_NEAR(model.agents[i].parameter("anchor_weight"), i % 3 == 1 ? 0.5 : 0, 1e-9);
    }
  }
}

TEST_F(Baselines, OneStepGivesTheLeastEuclideanOrTheLeastL1Norm) {
  panel = {{"a", "b", "c"}, {{.states = {{1, 2, -4}, {2, 0, 0}}}}};
  const AgentModel dense = learn("ols").model.agents[0];
  ASSERT_THAT(signed_sources(dense), ElementsAre(2, -3));
  EXPECT_NEAR(dense.neighbours[1].weight.value_or(0), -4 * 2.0 / 22, 1e-14);
  const AgentModel sparse = learn("sparse").model.agents[0];
  ASSERT_THAT(signed_sources(sparse), ElementsAre(-3));
  EXPECT_NEAR(sparse.neighbours[0].weight.value_or(0), -0.5, 1e-12);
}

TEST_F(Baselines, WeightsStopAtTwoAndSparseSaysSo) {
  panel = {{"a", "b"}, {{.states = {{0, 1}, {5, 1}}}}};
  for (const char* name : {"ols", "sparse"}) {
    EXPECT_EQ(learn(name).model.agents[0].neighbours.at(0).weight, 2);
  }
  EXPECT_THAT(warned_agents(learn("sparse"), "no_exact_fit"), ElementsAre(0));
}

// Agent 0 moves to sin(3 x_1), with noise of standard deviation 0.05.
class GaussianProcessOnSine : public Baselines {
 protected:
  void SetUp() override {
    panel = {{"a", "b"}};
    for (int k = 0; k < 40; ++k) {
      inputs.push_back(random.uniform({-1, 1}));
      targets.push_back(std::sin(3 * inputs.back()) + 0.05 * random.normal());
      panel.trajectories.push_back({.states = {{0, inputs.back()}, {targets.back(), kMissing}}});
    }
    model = learn("gpr").model.agents[0];
  }

  // The textbook formula, by Gaussian elimination and without its constant.
  double log_likelihood(const ByName<double>& at) const {
    const int count = inputs.size();
    std::vector<std::vector<double>> covariance(count, std::vector<double>(count));
    for (int s = 0; s < count; ++s) {
      for (int t = 0; t < count; ++t) {
        const double distance = (inputs[s] - inputs[t]) / at.at("length_scale");
        covariance[s][t] = std::pow(at.at("signal"), 2) * std::exp(-distance * distance / 2);
      }
      covariance[s][s] += std::pow(at.at("noise"), 2);
    }
    std::vector<double> y = targets;
    double sum = 0;
    for (int s = 0; s < count; ++s) {
      sum -= (y[s] * y[s] / covariance[s][s] + std::log(covariance[s][s])) / 2;
      for (int t = s + 1; t < count; ++t) {
        const double factor = covariance[t][s] / covariance[s][s];
        y[t] -= factor * y[s];
        for (int u = s; u < count; ++u) covariance[t][u] -= factor * covariance[s][u];
      }
    }
    return sum;
  }

  std::vector<double> inputs;
  std::vector<double> targets;
  AgentModel model;
};

TEST_F(GaussianProcessOnSine, LearnsTheCurveAndTheNoise) {
  for (const double x : {-0.8, -0.3, 0.1, 0.6})
    EXPECT_NEAR(step(model, {0, x}), std::sin(3 * x), 0.06);
  EXPECT_NEAR(model.parameter("noise"), 0.05, 0.02);
}

TEST_F(GaussianProcessOnSine, NoNearbyHyperparametersAreLikelier) {
  for (const auto& [name, value] : model.parameters) {
    for (const double factor : {0.98, 1.02}) {
      ByName<double> nearby = model.parameters;
      nearby[name] = value * factor;
      EXPECT_LT(log_likelihood(nearby), log_likelihood(model.parameters)) << name;
    }
  }
}

TEST_F(GaussianProcessOnSine, ACutNeighbourIsAbsentAndDamageIsRefused) {
  const double without = step(model, {0, kMissing});
  model.neighbours.clear();
  EXPECT_EQ(step(model, {0, 0.5}), without);
  model.arrays["inputs"].pop_back();
  EXPECT_THROW(step(model, {0, 0.5}), InputError);
}

}  // namespace
}  // namespace opinfer::test
