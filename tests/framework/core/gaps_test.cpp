#include "opinfer/core/gaps.hpp"

#include <gmock/gmock.h>

#include "opinfer/core/transition.hpp"

namespace opinfer {
namespace {

TEST(Gaps, PairEachAnswerWithTheNextUpToTheLongestGap) {
  std::vector<State> states(kLongestGap + 3, State(2, kMissing));
  states[0] = {0, 0};
  states[kLongestGap + 1][0] = kLongestGap + 1;
  states[kLongestGap + 2] = {5, 5};
  EXPECT_THAT(answer_pairs(states),
              testing::ElementsAre(AnswerPair{0, 0, kLongestGap + 1},
                                   AnswerPair{0, kLongestGap + 1, kLongestGap + 2}));
  EXPECT_EQ(with_gaps_bridged(states, Bridge::kHold)[7][0], 0);
  const State between = with_gaps_bridged(states, Bridge::kInterpolate)[7];
  EXPECT_DOUBLE_EQ(between[0], 7);
  EXPECT_TRUE(is_missing(between[1]));
}

TEST(Signal, IsOnTheScaleOfTheOpinionsAndExertsNoPullFromBeyondIt) {
  const Trajectory trajectory{.states = {{0.5, 0.25}},
                              .centre = 1,
                              .scale = 2,
                              .inputs = {{{std::exp(7), -3}}},
                              .transform = {Transform::Kind::kLog, {0}}};
  EXPECT_DOUBLE_EQ((Situation{0, trajectory.states[0], 0, &trajectory}.signal(0)), 3);
  EXPECT_EQ((Situation{1, trajectory.states[0], 0, &trajectory}.signal(0)), 0.25);
}

}  // namespace
}  // namespace opinfer
