#include "opinfer/analysis/held_out.hpp"

#include <gmock/gmock.h>

#include <set>

#include "models.hpp"
#include "opinfer/analysis/replay.hpp"
#include "opinfer/analysis/scenario.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

// Answers with a given model, and remembers what it was shown.
struct Oracle : Strategy {
  explicit Oracle(Model answer) : model(std::move(answer)) {}

  Estimate learn(const LearnRequest& request) const override {
    if (refuses) throw InputError("too few steps");
    seen = request.data;
    effort = request.effort;
    return {model};
  }

  Model model;
  bool refuses = false;
  mutable Panel seen;
  mutable double effort = 0;
};

Panel panel_from(const Model& model, int steps, int trajectories = 1) {
  Panel panel{model.names};
  for (int k = 0; k < trajectories; ++k) {
    panel.trajectories.push_back(Dynamics(model, paper_rules()).simulate({0, 1.0 + k, 8}, steps));
  }
  return panel;
}

Model standing_still() { return weighted_model({{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}); }

TEST(HeldOut, TakesSomeoneWhoSkipsARoundToHoldTheirOpinion) {
  const Model follower = weighted_model({{0.9, 0.1, 0}, {0, 1, 0}, {0, 0, 1}});
  Panel panel = panel_from(follower, 10);
  panel.trajectories[0].states[9][1] = kMissing;
  const HeldOutResult result = held_out_forecast(Oracle(follower), {panel, paper_rules()});
  EXPECT_NEAR(result.forecast.value().model, 0, 1e-15);
}

TEST(HoldOut, HidesTheLastFifthOfEachLongTrajectory) {
  Panel panel = panel_from(path_of_three(), 10, 2);
  panel.trajectories[1].states.resize(6);
  const HoldOut split = hold_out(panel);
  EXPECT_THAT(split.first_held_out, ElementsAre(8, 4));
  EXPECT_EQ(split.training.trajectories[0].states.size(), 9);
  EXPECT_EQ(split.training.trajectories[1].states.size(), 5);
}

TEST(HoldOut, HidesWholeTrajectoriesWhereAllAreShort) {
  const HoldOut split = hold_out(panel_from(path_of_three(), 2, 4));
  EXPECT_THAT(split.first_held_out, ElementsAre(2, 2, 2, 0));
  EXPECT_EQ(split.training.trajectories.size(), 3);
}

TEST(HoldOut, CountsTheWayAcrossAGapAsOneStep) {
  Panel panel = panel_from(path_of_three(), 20);
  for (int t = 5; t < 19; ++t) panel.trajectories[0].states[t] = State(3, kMissing);
  EXPECT_THAT(hold_out(panel).first_held_out, ElementsAre(19));
  panel.trajectories[0].states.pop_back();
  EXPECT_THAT(hold_out(panel).first_held_out, ElementsAre(4));
}

Panel in_waves(Panel panel, const std::set<int>& waves) {
  for (Trajectory& trajectory : panel.trajectories) {
    for (int t = 0; t < trajectory.states.size(); ++t) {
      if (!waves.contains(t)) trajectory.states[t] = State(panel.size(), kMissing);
    }
  }
  return panel;
}

TEST(HeldOutForecast, RunsTheModelThroughTheGapsBetweenWaves) {
  const Panel panel = in_waves(panel_from(path_of_three(), 15, 4), {0, 2, 7, 15});
  const HeldOutForecast forecast =
      held_out_forecast(Oracle(path_of_three()), {panel, paper_rules()}).forecast.value();
  EXPECT_EQ(forecast.transitions, 9);
  EXPECT_NEAR(forecast.model, 0, 1e-14);
  EXPECT_GT(forecast.nobody_moves, 0.5);
  const Replay replayed = replay({path_of_three()}, paper_rules(), panel)[0];
  EXPECT_EQ(replayed.free_run, panel_from(path_of_three(), 15).trajectories[0].states);
}

TEST(HeldOutForecast, ThePullToTheMeanCompoundsOverAGap) {
  const Model halfway = weighted_model(
      {{4.0 / 6, 1.0 / 6, 1.0 / 6}, {1.0 / 6, 4.0 / 6, 1.0 / 6}, {1.0 / 6, 1.0 / 6, 4.0 / 6}});
  const Panel panel = in_waves(panel_from(halfway, 7, 4), {0, 2, 7});
  const HeldOutResult result = held_out_forecast(Oracle(standing_still()), {panel, paper_rules()});
  EXPECT_NEAR(result.forecast.value().towards_mean, 0, 1e-12);
}

TEST(HeldOutForecast, CanBeInTheUsersValues) {
  Panel panel{{"a", "b", "c"},
              {{.states = {{5, 0, 0}, {4, 0, 0}, {3, 0, 0}, {2, 0, 0}, {1, 0, 0}}}}};
  panel.trajectories[0].transform = {Transform::Kind::kLog, {0}};
  const HeldOutResult result =
      held_out_forecast(Oracle(standing_still()), {panel, paper_rules()}, {.in_user_values = true});
  EXPECT_DOUBLE_EQ(result.forecast.value().model, (std::exp(2) - std::exp(1)) / std::sqrt(3));
}

TEST(Continuation, KeepsThoseWhoseTurnItWasNot) {
  constexpr double kNone = kMissing;
  const Trajectory turns{
      .states = {{1, kNone, 9}, {kNone, 2, kNone}, {3, kNone, kNone}, {kNone, 4, kNone}}};
  EXPECT_THAT(continuation_of(turns).start, ElementsAre(3, 4, testing::IsNan()));
  const Trajectory leaver{.states = {{1, 5}, {2, 6}, {3, kNone}}};
  EXPECT_THAT(continuation_of(leaver).start, ElementsAre(3, testing::IsNan()));
}

TEST(HeldOutForecast, TheTrueModelHasNoErrorAndIsRefittedWithLessEffort) {
  const Panel panel = panel_from(path_of_three(), 10);
  const Oracle oracle(path_of_three());
  const HeldOutResult result = held_out_forecast(oracle, {panel, paper_rules()});
  ASSERT_TRUE(result.forecast);
  EXPECT_EQ(result.forecast->transitions, 6);
  EXPECT_NEAR(result.forecast->model, 0, 1e-14);
  EXPECT_TRUE(result.forecast->beats_baselines());
  EXPECT_TRUE(result.warnings.empty());
  EXPECT_DOUBLE_EQ(oracle.effort, 0.2);
}

TEST(HeldOutForecast, BaselinesMatchAHandWorkedCaseAndSeeOnlyTheTrainingPart) {
  // The training steps go halfway to the mean. The hidden one goes all the way, by 1, 0 and 1.
  const Panel panel{
      {"a", "b", "c"},
      {{.states = {{-16, 0, 16}, {-8, 0, 8}, {-4, 0, 4}, {-2, 0, 2}, {-1, 0, 1}, {0, 0, 0}}}}};
  const Oracle oracle(standing_still());
  const HeldOutResult result = held_out_forecast(oracle, {panel, paper_rules()});
  ASSERT_TRUE(result.forecast);
  EXPECT_DOUBLE_EQ(result.forecast->nobody_moves, std::sqrt(2.0 / 3));
  EXPECT_DOUBLE_EQ(result.forecast->towards_mean, std::sqrt(0.5 / 3));
  EXPECT_EQ(oracle.seen.trajectories[0].states.back(), (State{-1, 0, 1}));
  ASSERT_EQ(result.warnings.size(), 1);
  EXPECT_EQ(result.warnings[0].code, "baselines_not_beaten");
  EXPECT_THAT(result.warnings[0].message, HasSubstr("does not beat \"nobody moves\""));
}

TEST(HeldOutForecast, LeavesOutWhoJoinsOnlyInTheHiddenPart) {
  Panel panel = panel_from(path_of_three(), 10);
  for (int t = 0; t < 9; ++t) panel.trajectories[0].states[t][2] = kMissing;
  const HeldOutResult result = held_out_forecast(Oracle(path_of_three()), {panel, paper_rules()});
  ASSERT_TRUE(result.forecast);
  EXPECT_EQ(result.forecast->transitions, 4);
}

TEST(HeldOutForecast, SaysWhyThereIsNone) {
  const auto reason = [](const Oracle& oracle, const LearnRequest& request) {
    const HeldOutResult result = held_out_forecast(oracle, request);
    return result.forecast ? "" : result.warnings.at(0).message;
  };
  Oracle oracle(path_of_three());
  EXPECT_THAT(reason(oracle, {panel_from(path_of_three(), 2), paper_rules()}),
              HasSubstr("too little data"));
  EXPECT_THAT(reason(oracle, {panel_from(path_of_three(), 100), paper_rules()}),
              HasSubstr("nobody moves any more"));
  const Panel panel = panel_from(path_of_three(), 10);
  EXPECT_THAT(
      reason(oracle, {.data = panel, .rules = paper_rules(), .should_stop = [] { return true; }}),
      HasSubstr("cut short"));
  oracle.refuses = true;
  EXPECT_THAT(reason(oracle, {panel, paper_rules()}), HasSubstr("too few steps"));
}

TEST(Verdict, NamesOnlyTheBaselineThatWins) {
  EXPECT_THAT(verdict({10, 2, 3, 1}),
              HasSubstr("does not beat \"everybody moves towards the mean\" (1),"));
  EXPECT_THAT(verdict({10, 2, 1, 3}), HasSubstr("does not beat \"nobody moves\" (1),"));
}

}  // namespace
}  // namespace opinfer::test
