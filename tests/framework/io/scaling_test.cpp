#include "opinfer/io/scaling.hpp"

#include "io_support.hpp"

namespace opinfer::io_test {
namespace {

Trajectory scaled(const std::vector<State>& states) {
  return scale_panel({.trajectories = {{.states = states}}}, Scaling::kRobust).trajectories[0];
}

TEST(Scaling, TakesMedianAndMadOfTheFirstRound) {
  const Trajectory trajectory = scaled({{10, 20, 30, 40, 1e6, kMissing}, {0, 0, 30, 45, 0, 0}});
  EXPECT_EQ(trajectory.centre, 30);
  EXPECT_DOUBLE_EQ(trajectory.scale, 14.826);
  EXPECT_DOUBLE_EQ(trajectory.states[1][3], 15 / 14.826);
  EXPECT_LT(trajectory.states[0][4], 15);
  EXPECT_TRUE(is_missing(trajectory.states[0][5]));
}

TEST(Scaling, FindsASpreadWhereMostOrAllAgree) {
  EXPECT_DOUBLE_EQ(scaled({{5, 5, 5, 7}}).scale, 2 * 1.4826);
  EXPECT_DOUBLE_EQ(scaled({{5, 5}, {5, 8}, {5, 5}}).scale, 3 * 1.4826);
  EXPECT_EQ(scaled({{5, 5}, {5, 5}}).scale, 1);
}

TEST(Scaling, KeepsInputsAndTheSpacingOfAnAnswerScale) {
  Panel panel{.trajectories = {{.states = {{50, 50, 51, 49}, {0, 100, 50, 25}},
                                .inputs = {{{7, 7, 7, 7}, {9, 9, 9, 9}}}}},
              .answers = {{0, 25, 49, 50, 51, 100}}};
  const Trajectory trajectory = scale_panel(panel, Scaling::kRobust).trajectories[0];
  EXPECT_EQ(trajectory.inputs, panel.trajectories[0].inputs);
  EXPECT_NEAR(trajectory.centre + trajectory.scale * trajectory.states[1][1], 100, 1e-9);
  panel.answers.ordered = false;
  EXPECT_THAT(refusal([&] { scale_panel(panel, Scaling::kRobust); }), HasSubstr("--scale"));
}

TEST(Scaling, RisesStrictlyAndHasAnInverse) {
  const Units units = units_for({10, 20, 30}, Scaling::kRobust);
  Random random(3);
  for (int round = 0; round < 1000; ++round) {
    const double value = any_number(random);
    const double size = std::abs(value) + 1;
    EXPECT_NEAR(units.to_user(units.to_model(value)), value, 1e-12 * size);
    EXPECT_LT(units.to_model(value), units.to_model(value + 1e-6 * size));
  }
}

TEST(Scaling, ForgetsTheUnitsOfEachTrajectory) {
  const Panel panel =
      table(
          "trajectory,time,a,b,c\nx,0,1,2,4\nx,1,2,2,90\ny,0,1007,2007,4007\ny,1,2007,2007,90007\n",
          {.scale = Scaling::kRobust})
          .panel;
  EXPECT_THAT(panel.trajectories[1].states[1],
              testing::Pointwise(testing::DoubleNear(1e-12), panel.trajectories[0].states[1]));
  EXPECT_NEAR(unscale_panel(panel, Scaling::kRobust).trajectories[1].states[1][2], 90007, 1e-7);
}

}  // namespace
}  // namespace opinfer::io_test
