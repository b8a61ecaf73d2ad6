#include <gmock/gmock.h>

#include <cmath>
#include <set>

#include "draw/plot.hpp"
#include "draw/words.hpp"
#include "model/layout.hpp"
#include "opinfer/core/panel.hpp"

namespace opinfer::report {
namespace {

using testing::ElementsAre;

std::vector<std::string> tick_labels(const Axis& axis) {
  std::vector<std::string> labels(axis.ticks.size());
  std::ranges::transform(axis.ticks, labels.begin(), &Tick::label);
  return labels;
}

TEST(Words, AnyBytesBecomeSafeText) {
  EXPECT_EQ(escaped("<a b=\"c\">&'"), "&lt;a b=&quot;c&quot;&gt;&amp;&#39;");
  EXPECT_EQ(escaped("Zoë 王 😀"), "Zoë 王 😀");
  EXPECT_EQ(escaped("a\x01z\xff\xc3"), "a\uFFFDz\uFFFD\uFFFD");
  EXPECT_EQ(escaped("\xef\xbf\xbf"), "\uFFFD\uFFFD\uFFFD");  // XML has no U+FFFF.
}

TEST(Words, ShorteningKeepsBothEndsAndWholeLetters) {
  EXPECT_EQ(shortened("ééééééééé12", 6), "ééé…12");
  EXPECT_EQ(shortened("éééééé", 6), "éééééé");
}

TEST(Axis, TicksAreRound) {
  EXPECT_THAT(tick_labels(linear_axis("", {-0.93, 0.98, kMissing, kUnlimited}, 4)),
              ElementsAre("−1", "−0.5", "0", "0.5", "1"));
  EXPECT_THAT(tick_labels(log_axis("", {0.001, 1})), ElementsAre("0.001", "0.01", "0.1", "1"));
  EXPECT_THAT(tick_labels(log_axis("", {0, 1e-16, 1}, 2)), ElementsAre("≤0.01", "0.1", "1"));
}

TEST(Axis, CoversItsValuesWithDistinctLabelsAtAnyScale) {
  for (const double origin : {0.0, -1.0, 1e6, 1e-200, 1e200}) {
    for (const double span : {0.0, 1e-17, 1e-6, 1.0, 1e9}) {
      const Axis axis = linear_axis("", {origin, origin + span});
      const std::vector<std::string> labels = tick_labels(axis);
      EXPECT_TRUE(axis.range.contains(origin) && axis.range.contains(origin + span));
      EXPECT_THAT(labels.size(), testing::AllOf(testing::Ge(3), testing::Le(10)));
      EXPECT_EQ(std::set(labels.begin(), labels.end()).size(), labels.size())
          << origin << " " << span;
    }
  }
}

TEST(Axis, ErrorsTurnLogarithmicOnlyForOutliers) {
  EXPECT_FALSE(error_axis("", {0, 1e-15, 1, 2, 5}).logarithmic);
  EXPECT_TRUE(error_axis("", {1, 1, 2, 2, 5000}).logarithmic);
}

TEST(Plot, ACurveBreaksAtAMissingValue) {
  Canvas canvas(100);
  const Plot plot(canvas, {0, 0, 40, 10}, {.range = {0, 4}}, {.range = {0, 1}});
  plot.curve(series_of({0, 1, kMissing, 0.5, 0}), {});
  EXPECT_THAT(canvas.svg(""), testing::HasSubstr("\"M0 10L10 0M30 5L40 10\""));
}

TEST(Layout, KeepsLinkedNodesCloseAndAllApartWithinTheBox) {
  constexpr int kNodes = 40;  // A ring of 36, and four on their own.
  std::vector<std::pair<int, int>> ring(36);
  for (int k = 0; k < 36; ++k) ring[k] = {k, (k + 1) % 36};
  const std::vector<Point> places = lay_out(kNodes, ring, {10, 20, 500, 500});
  const auto distance = [&](int a, int b) {
    return std::hypot(places[a].x - places[b].x, places[a].y - places[b].y);
  };
  double linked = 0;
  double opposite = 0;
  for (const auto& [a, b] : ring) {
    linked += distance(a, b);
    opposite += distance(a, (a + 18) % 36);
  }
  EXPECT_LT(2 * linked, opposite);
  for (int a = 0; a < kNodes; ++a) {
    EXPECT_TRUE(Range({10, 510}).contains(places[a].x) && Range({20, 520}).contains(places[a].y));
    for (int b = 0; b < a; ++b) EXPECT_GT(distance(a, b), 25);
  }
}

}  // namespace
}  // namespace opinfer::report
