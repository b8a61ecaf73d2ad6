#include <gmock/gmock.h>

#include "opinfer/plugin/strategy.hpp"

namespace opinfer {
namespace {

TEST(Constraints, ExcludeOnlyThoseWhoWereNeverThereAtOneTime) {
  // a and b take turns, c comes when a has left, and d never answers.
  constexpr double kNone = kMissing;
  Panel panel{{"a", "b", "c", "d"},
              {{.states = {{1, kNone, kNone, kNone},
                           {kNone, 1, kNone, kNone},
                           {1, kNone, kNone, kNone},
                           {kNone, 1, 1, kNone}}}}};
  EXPECT_THAT(constraints_of({panel}, 0).excluded, testing::ElementsAre(2, 3));
  EXPECT_THAT(constraints_of({panel}, 1).excluded, testing::ElementsAre(3));
  EXPECT_THAT(constraints_of({panel}, 3).excluded, testing::ElementsAre(0, 1, 2));
  panel.trajectories.push_back({.states = {{1, kNone, 1, kNone}}});
  EXPECT_THAT(constraints_of({panel}, 0).excluded, testing::ElementsAre(3));
}

}  // namespace
}  // namespace opinfer
