#include <gmock/gmock.h>

#include <cmath>

#include "paper_rules.hpp"

namespace opinfer::test {
namespace {

// Agent k of the ring follows rule k.
class PaperLearner : public testing::TestWithParam<int> {
 protected:
  std::optional<AgentModel> fit(const FitRequest& request) {
    transitions = transitions_of(panel, GetParam());
    return rule->learner({GetParam(), panel.size(), transitions})->fit(request);
  }

  void expect_truth(const std::optional<AgentModel>& fitted, double tolerance = 1e-7) const {
    const AgentModel model = fitted.value_or(AgentModel{});
    ASSERT_EQ(signed_sources(model), signed_sources(truth));
    for (int j = 0; j < truth.neighbours.size(); ++j) {
      EXPECT_NEAR(model.neighbours[j].weight.value_or(0), truth.neighbours[j].weight.value_or(0),
                  tolerance);
    }
    EXPECT_NEAR(model.self_weight.value_or(0), truth.self_weight.value_or(0), tolerance);
    for (const auto& [name, value] : truth.parameters) {
      EXPECT_NEAR(model.parameter(name), value, tolerance);
    }
  }

  std::vector<Neighbour> unsigned_neighbours() const {
    std::vector<Neighbour> neighbours = truth.neighbours;
    for (Neighbour& neighbour : neighbours) neighbour = {neighbour.agent, 0};
    return neighbours;
  }

  Random random{5};
  const LoadedRule& rule = paper_rules()[GetParam()];
  const Dynamics dynamics{ring_of(paper_rules(), random), paper_rules()};
  const AgentModel& truth = dynamics.model().agents[GetParam()];
  Panel panel = simulated_panel(dynamics, {12}, random);
  std::vector<Transition> transitions;
};

using LinearPaperLearner = PaperLearner;
INSTANTIATE_TEST_SUITE_P(Rules, LinearPaperLearner, testing::Range(0, 3));

TEST_P(LinearPaperLearner, RecoversItsOwnRule) {
  expect_truth(fit({Support::kSparse}));
  expect_truth(fit({.support = Support::kSparse, .all_constraints = false}));
  expect_truth(fit({Support::kSparse, unsigned_neighbours()}));
  expect_truth(fit({Support::kFixed, unsigned_neighbours()}), 1e-11);
  expect_truth(fit({Support::kFixed, truth.neighbours}), 1e-11);
}

TEST_P(LinearPaperLearner, RecoversItFromShortTrajectoriesWithAbsences) {
  panel = simulated_panel(dynamics, {3, 5, 2, 4, 6, 4}, random, 0.2);
  expect_truth(fit({Support::kSparse}));
  expect_truth(fit({Support::kFixed, unsigned_neighbours()}), 1e-11);
}

TEST_P(LinearPaperLearner, IgnoresShiftAndUnit) {
  const Panel original = panel;
  for (const double unit : {1e-9, 1e9}) {
    panel = original;
    for (State& state : panel.trajectories[0].states) {
      for (double& opinion : state) opinion = unit * (opinion + 3);
    }
    expect_truth(fit({Support::kSparse}));
    expect_truth(fit({Support::kFixed, unsigned_neighbours()}), 1e-10);
  }
}

TEST_P(LinearPaperLearner, ASparseFitKeepsToItsRequestOrFails) {
  const int stranger = GetParam() + 2;
  const int neighbour = GetParam() + 1;
  EXPECT_FALSE(fit({.support = Support::kSparse, .excluded = {neighbour}}));
  EXPECT_FALSE(fit({Support::kSparse, {{stranger}}}));

  panel.trajectories[0].states.resize(2);  // One step leaves room for other answers.
  const AgentModel model =
      fit({Support::kSparse, {{stranger}}, {neighbour}}).value_or(AgentModel{});
  EXPECT_THAT(signed_sources(model), testing::Contains(stranger + 1));
  EXPECT_THAT(signed_sources(model), testing::Not(testing::Contains(neighbour + 1)));
  EXPECT_LT(one_step_rmse(*rule.rule, model, transitions), 1e-9);
}

TEST_P(LinearPaperLearner, AWrongSupportStillGivesAValidRow) {
  const AgentModel model = fit({Support::kFixed, {{4}, {5}}}).value_or(AgentModel{});
  ASSERT_EQ(signed_sources(model), (std::vector{5, 6}));
  double sum = model.self_weight.value_or(0);
  for (const Neighbour& neighbour : model.neighbours) {
    EXPECT_GE(neighbour.weight.value_or(0), 1e-4);
    sum += neighbour.weight.value_or(0);
  }
  EXPECT_NEAR(sum, 1, 1e-14);
}

INSTANTIATE_TEST_SUITE_P(Rules, PaperLearner, testing::Range(0, 4));

TEST_P(PaperLearner, GivesAModelWithoutAnyTransition) {
  panel.trajectories.clear();
  for (const Support support : {Support::kSparse, Support::kFixed}) {
    EXPECT_EQ(signed_sources(fit({support, {{7}}}).value_or(AgentModel{})), std::vector{8});
    EXPECT_THAT(fit({support}),
                testing::Optional(testing::Field(&AgentModel::neighbours, testing::IsEmpty())));
  }
}

AgentModel fitted_to_states(const std::string& rule, const std::vector<State>& states,
                            const FitRequest& request) {
  const Panel panel{std::vector<std::string>(states[0].size()), {{.states = states}}};
  const std::vector<Transition> transitions = transitions_of(panel, 0);
  return paper_rule(rule)
      ->learner({0, panel.size(), transitions})
      ->fit(request)
      .value_or(AgentModel{});
}

TEST(BoundLearner, StopsJustShortOfTheNearestIgnoredNeighbour) {
  const FitRequest request{.required = {{1}, {2}}};
  const auto bound = [&](const std::vector<State>& states) {
    return fitted_to_states("hegselmann_krause", states, request).parameter("confidence_bound");
  };
  EXPECT_NEAR(bound({{0, 0.2, 0.9}, {0.1, 0.1, -0.4}, {0.1, 0, 0}}), 0.5 - 1e-6, 1e-12);
  EXPECT_NEAR(bound({{0, kMissing, 0.9}, {0, 0, 0}}), 0.9 - 1e-6, 1e-12);
  EXPECT_EQ(bound({{0, 0.3, 0.6}, {0.3, 0, 0}}), kUnlimited);
}

TEST(BoundLearner, RecoversItsOwnRule) {
  Random random(6);
  const Dynamics dynamics(ring_of(paper_rules(), random), paper_rules());
  const AgentModel& truth = dynamics.model().agents[3];
  const Panel panel = simulated_panel(dynamics, std::vector(40, 3), random, 0.1);
  const std::vector<Transition> transitions = transitions_of(panel, 3);
  const LoadedRule& rule = paper_rule("hegselmann_krause");
  const AgentModel model = rule->learner({3, 8, transitions})
                               ->fit({.required = truth.neighbours})
                               .value_or(AgentModel{});
  EXPECT_GE(model.parameter("confidence_bound"), 0.7);
  EXPECT_LT(model.parameter("confidence_bound"), 0.75);
  EXPECT_LT(one_step_rmse(*rule.rule, model, transitions), 1e-15);
}

TEST(RepellingLearner, AsksTheRowToSumToOneOnlyUnderAllConstraints) {
  const std::vector<State> halving{{1, 3}, {0.5, -2}, {0.25, 1}, {0.125, 0}};
  const AgentModel loose = fitted_to_states(
      "repelling", halving, {.support = Support::kSparse, .all_constraints = false});
  EXPECT_NEAR(loose.self_weight.value_or(0), 0.5, 1e-12);
  EXPECT_TRUE(loose.neighbours.empty());
  EXPECT_EQ(fitted_to_states("repelling", halving, {Support::kSparse}), AgentModel{});
}

TEST(FriedkinJohnsenLearner, KeepsTheSusceptibilityOffItsEnds) {
  const std::vector<State> degroot{{0, 1}, {0.5, 1}, {0.75, 1}, {0.875, 1}};
  EXPECT_NEAR(fitted_to_states("friedkin_johnsen", degroot, {.required = {{1}}})
                  .parameter("susceptibility"),
              0.9, 1e-15);
  EXPECT_EQ(fitted_to_states("friedkin_johnsen", degroot, {Support::kSparse}), AgentModel{});
}

}  // namespace
}  // namespace opinfer::test
