#include <gmock/gmock.h>
#include <rapidcheck.h>

#include "opinfer/core/error.hpp"
#include "opinfer/core/knowledge.hpp"
#include "opinfer/core/options.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/core/random.hpp"
#include "opinfer/core/transition.hpp"

namespace opinfer {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Transitions, NeverSpanAGapAndSurviveTheAbsenceOfOthers) {
  const Panel panel{{"a", "b"},
                    {{.states = {{0, kMissing}, {1, 5}, {kMissing, kMissing}, {3, 6}, {4, 8}}},
                     {.states = {{7, 7}, {9, 9}}}}};
  std::vector<double> changes;
  std::vector<double> anchors;
  for (const Transition& transition : transitions_of(panel, 0)) {
    changes.push_back(transition.change());
    anchors.push_back(transition.before.anchor);
  }
  EXPECT_THAT(changes, ElementsAre(1, 1, 2));
  EXPECT_THAT(anchors, ElementsAre(0, 0, 7));
  EXPECT_EQ(transitions_of(panel, 0).front().before.gap(1), 0);

  const std::vector<Transition> latecomer = transitions_of(panel, 1);
  ASSERT_EQ(latecomer.size(), 2);
  EXPECT_EQ(latecomer.front().before.anchor, 5);
  EXPECT_EQ(latecomer.front().step, 3);
}

TEST(Skips, AreShortAbsencesWithAnOpinionOnEitherSide) {
  const double o = kMissing;
  const Panel panel{{"a"},
                    {{.states = {{o}, {0}, {o}, {o}, {o}, {8}, {o}, {o}, {o}, {o}, {1}, {o}}}}};
  const Panel held = with_skips_bridged(panel, Bridge::kHold);
  const Panel lines = with_skips_bridged(panel, Bridge::kInterpolate);
  for (const int t : {2, 3, 4}) {
    EXPECT_TRUE(panel.trajectories[0].skips(0, t));
    EXPECT_EQ(held.trajectories[0].states[t][0], 0);
    EXPECT_EQ(lines.trajectories[0].states[t][0], 2 * (t - 1));
  }
  for (const int t : {0, 6, 7, 8, 9, 11}) {
    EXPECT_FALSE(panel.trajectories[0].skips(0, t));
    EXPECT_TRUE(is_missing(lines.trajectories[0].states[t][0]));
  }
  EXPECT_FALSE(panel.trajectories[0].skips(0, 5));
}

TEST(Knowledge, HoldsBothWaysUnlessDirected) {
  Knowledge known{.edges = {{{0, 1}, EdgeStatus::kNegative}}};
  EXPECT_EQ(known.edge(1, 0), EdgeStatus::kNegative);
  known.directed = true;
  EXPECT_EQ(known.edge(1, 0), EdgeStatus::kUnknown);
  known.unlisted = EdgeStatus::kAbsent;
  EXPECT_EQ(known.edge(1, 0), EdgeStatus::kAbsent);
}

TEST(Options, ABadValueNamesOptionValueAndConstraint) {
  const std::vector<OptionSpec> specs{{"rounds", 20, "", {1, 100}},
                                      {"rate", 0.5, "", {0, kUnlimited}},
                                      {"greedy", true, ""},
                                      {"kernel", std::string("box"), "", {}, {"box", "bell"}}};
  const auto refuses = [&](const std::string& name, const std::string& text, const char* why) {
    const auto read = [&] { return Options(specs, {{name, text}}); };
    EXPECT_THAT(read, ThrowsMessage<InputError>(HasSubstr(why)));
  };
  refuses("rounds", "0", "'rounds' is '0', but must be between 1 and 100");
  refuses("rounds", "2.5", "a whole number");
  refuses("rate", "nan", "a finite number");
  refuses("rate", "-1", "at least 0");
  refuses("greedy", "1", "true or false");
  refuses("kernel", "bel", "did you mean 'bell'?");
  refuses("round", "3", "did you mean 'rounds'?");
  refuses("temperature", "3", "choose from rounds, rate, greedy, kernel");
  EXPECT_EQ(Options(specs, {{"rounds", "010"}}).integer("rounds"), 10);
}

TEST(Options, AnyNumberComesBackFromItsText) {
  EXPECT_TRUE(rc::check([](double value) {
    RC_ASSERT(std::get<double>(parse_option({"x", 0.0}, option_text(value))) == value);
  }));
}

TEST(Random, HasTheMomentsOfItsLaws) {
  constexpr int kDraws = 100000;
  Random random(1);
  const auto expect_moments = [&](const auto& draw, double mean, double variance) {
    double sum = 0;
    double squares = 0;
    for (int k = 0; k < kDraws; ++k) {
      const double deviation = draw() - mean;
      sum += deviation;
      squares += deviation * deviation;
    }
    EXPECT_NEAR(sum / kDraws, 0, 4 * std::sqrt(variance / kDraws));
    EXPECT_NEAR(squares / kDraws, variance, 0.06 * variance);
  };
  expect_moments([&] { return random.uniform({2, 8}); }, 5, 3);
  expect_moments([&] { return random.normal(); }, 0, 1);
  expect_moments([&] { return random.gamma(0.3); }, 0.3, 0.3);
  expect_moments([&] { return random.gamma(7); }, 7, 7);
}

TEST(Random, AForkDependsOnSeedAndLabelAlone) {
  Random parent(3);
  const auto first = parent.fork(1)();
  EXPECT_NE(first, parent.fork(2)());
  EXPECT_NE(first, Random(4).fork(1)());
  EXPECT_EQ(first, parent.fork(1)());
  EXPECT_EQ(parent(), Random(3)());
}

TEST(Parallel, RunsEachNestedTaskOnceAndRethrowsTheFirstFailure) {
  std::vector<int> runs(100);
  parallel_for(10, [&](int i) { parallel_for(10, [&](int j) { ++runs[10 * i + j]; }); });
  EXPECT_THAT(runs, testing::Each(1));

  const auto fail_from_forty = [] {
    parallel_for(100, [](int i) {
      if (i >= 40) throw InputError(std::to_string(i));
    });
  };
  EXPECT_THAT(fail_from_forty, ThrowsMessage<InputError>("40"));
}

}  // namespace
}  // namespace opinfer
