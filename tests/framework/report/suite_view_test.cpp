#include <gmock/gmock.h>

#include "suite/figures.hpp"

namespace opinfer::report {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::Pair;

SuiteResults suite_over(const std::vector<std::string>& swept,
                        const std::vector<std::vector<std::string>>& points) {
  return {.swept = swept, .points = points, .strategies = {"old", "new"}, .repeats = 3};
}

TEST(SweepLayout, ANumberRunsAlongTheAxisAndOtherSettingsGivePanels) {
  const SuiteResults results =
      suite_over({"generate.graph", "generate.steps"},
                 {{"ring", "20"}, {"ring", "10"}, {"star", "20"}, {"star", "10"}});
  const SweepLayout layout = sweep_layout(SuiteView(results));
  EXPECT_EQ(layout.axis.label, "steps");
  ASSERT_EQ(layout.facets.size(), 2);
  EXPECT_EQ(layout.facets[1].title, "graph = star");
  EXPECT_THAT(layout.facets[1].points, ElementsAre(Pair(10, 3), Pair(20, 2)));
}

TEST(SweepLayout, ACaseIsNamedWithOnlyWhatVariesWithinIt) {
  const SuiteResults results = suite_over({"case", "generate.decimals"},
                                          {{"clean", "none"}, {"rounded", "3"}, {"rounded", "2"}});
  const SweepLayout layout = sweep_layout(SuiteView(results));
  ASSERT_EQ(layout.axis.ticks.size(), 3);
  EXPECT_EQ(layout.axis.ticks[0].label, "clean");
  EXPECT_EQ(layout.axis.ticks[2].label, "rounded, decimals = 2");
}

TEST(SuiteFigures, DifferencesPairRunsByInstanceAndSkipFailures) {
  SuiteResults results = suite_over({}, {{}});
  const auto add = [&](const std::string& strategy, int repeat, double f1, RunStatus status) {
    results.rows.push_back(
        {.repeat = repeat, .strategy = strategy, .status = status, .scores = {{{"f1", f1}}}});
  };
  add("old", 0, 0, RunStatus::kFailed);
  add("new", 0, 1, RunStatus::kOk);
  add("old", 1, 0.25, RunStatus::kOk);
  add("new", 1, 0.5, RunStatus::kOk);
  add("old", 2, 0.5, RunStatus::kOk);
  add("new", 2, 0.6, RunStatus::kUnfinished);
  const SuiteView suite(results);
  EXPECT_THAT(difference_figure(suite, results.strategies).value().canvas.svg(""),
              HasSubstr("new: 0.175<"));
  EXPECT_THAT(accuracy_figure(suite).value().canvas.svg(""), HasSubstr("old: 0.375<"));
  EXPECT_FALSE(roc_figure(suite, results.strategies));
  EXPECT_FALSE(calibration_figure(suite));
}

}  // namespace
}  // namespace opinfer::report
