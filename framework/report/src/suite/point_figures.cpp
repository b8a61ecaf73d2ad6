#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "draw/words.hpp"
#include "figures.hpp"

namespace opinfer::report {
namespace {

// A panel with the same axes for each of some points of the sweep.
struct PointPanels {
  std::vector<int> points;
  Figure figure;
  std::vector<Plot> plots;

  PointPanels(const SuiteView& suite, Figure described, const Strategies& legend, const Axis& x,
              const Axis& y, double height)
      : points(spread_indices(suite.points(), kMostPanels)), figure(std::move(described)) {
    std::vector<PanelSpec> panels;
    panels.reserve(points.size());
    double widest_title = 0;
    for (const int point : points) {
      panels.push_back({suite.point_label(point), x, y});
      widest_title = std::max(widest_title, text_width(panels.back().title, 11));
    }
    const int most_columns = points.size() == 4 || widest_title > 240 ? 2 : 3;
    figure.canvas = Canvas(points.size() == 1 ? 520 : kPageWidth);
    figure.caption += panel_note(points.size(), suite.points());
    add_legend(figure.canvas, suite.legend(legend));
    plots = add_panels(figure.canvas, panels,
                       {std::min<int>(most_columns, points.size()), height, true});
  }
};

// Tukey's box: the whiskers end at the last values within 1.5 boxes, and the rest are dots.
void draw_box(const Plot& plot, double y, const std::vector<double>& sorted, const Style& style) {
  if (sorted.empty()) return;
  constexpr double kHalf = 0.3;
  const double low = quantile(sorted, 0.25);
  const double high = quantile(sorted, 0.75);
  const Range fence{low - 1.5 * (high - low), high + 1.5 * (high - low)};
  Range whiskers{low, high};
  for (const double value : sorted) {
    if (fence.contains(value)) {
      whiskers = {std::min(whiskers.low, value), std::max(whiskers.high, value)};
    } else {
      plot.marker({value, y}, {style.colour}, 2);
    }
  }
  const Stroke outline{style.colour, 1.2};
  for (const auto& [end, side] : {std::pair(whiskers.low, low), std::pair(whiskers.high, high)}) {
    plot.line({end, y}, {side, y}, outline);
    plot.line({end, y - kHalf / 2}, {end, y + kHalf / 2}, outline);
  }
  plot.area({low, y - kHalf}, {high, y + kHalf}, style.colour, 0.35);
  const Point corner = plot.at({low, y + kHalf});
  const Point opposite = plot.at({high, y - kHalf});
  plot.canvas().stroke(
      Path().box({corner.x, corner.y, opposite.x - corner.x, opposite.y - corner.y}), outline);
  const double median = quantile(sorted, 0.5);
  plot.line({median, y - kHalf}, {median, y + kHalf}, {kInk, 1.8});
}

void draw_reliability(const Plot& plot, const Calibration& calibration, const Style& style) {
  std::vector<Point> points;
  for (const CalibrationBin& bin : calibration.bins) {
    if (bin.pairs == 0) continue;
    const auto pairs = static_cast<double>(bin.pairs);
    const Point& point = points.emplace_back(Point{bin.probability_sum / pairs, bin.real / pairs});
    plot.marker(point, style, 2 + std::min(std::log10(pairs), 4.0),
                fmt::format("{} of {} pairs are edges", bin.real, bin.pairs));
  }
  plot.curve(points, {style.colour, 1.2});
}

}  // namespace

std::string panel_note(std::size_t shown, std::size_t all) {
  return shown < all ? fmt::format(" These are {} of {} settings.", shown, all) : "";
}

std::optional<Figure> roc_figure(const SuiteView& suite, const Strategies& among) {
  const Strategies strategies = suite.having(metric::kFpr, suite.having(metric::kTpr, among));
  if (strategies.empty()) return {};
  std::vector<double> extent = {0, 0.02};
  for (int point = 0; point < suite.points(); ++point) {
    for (const std::string& strategy : strategies) {
      const Statistic fpr = suite.statistic(point, strategy, metric::kFpr);
      extent.push_back(fpr.interval ? std::min(fpr.interval->high, 1.0) : fpr.mean);
    }
  }
  PointPanels panels(suite,
                     {"fpr_tpr", "Network recovery",
                      "Means over the repeats, with 95% intervals. The top left is best."},
                     strategies, linear_axis("false positive rate (FPR)", extent, 4),
                     unit_axis("true positive rate (TPR)"), 240);
  for (int p = 0; p < panels.plots.size(); ++p) {
    for (const std::string& strategy : strategies) {
      const Statistic fpr = suite.statistic(panels.points[p], strategy, metric::kFpr);
      const Statistic tpr = suite.statistic(panels.points[p], strategy, metric::kTpr);
      if (fpr.count == 0 || tpr.count == 0) continue;
      const Style style = suite.style(strategy);
      if (fpr.interval) {
        panels.plots[p].line({fpr.interval->low, tpr.mean}, {fpr.interval->high, tpr.mean},
                             {style.colour, 1, 0.8});
      }
      draw_mean(panels.plots[p], fpr.mean, 0, tpr, style, strategy);
    }
  }
  return std::move(panels.figure);
}

std::optional<Figure> box_figure(const SuiteView& suite, const Strategies& among,
                                 std::string_view metric) {
  const Strategies strategies = suite.having(metric, among);
  if (strategies.empty()) return {};
  std::vector<double> all;
  std::vector<std::string> names;
  for (const std::string& strategy : strategies) {
    names.push_back(shortened(strategy, 30));
    for (int point = 0; point < suite.points(); ++point) {
      const std::vector<double> values = suite.values(point, strategy, metric);
      all.insert(all.end(), values.begin(), values.end());
    }
  }
  PointPanels panels(
      suite,
      {std::string(metric),
       metric == metric::kPredictionRmse ? "Prediction error" : "Held-out error",
       "A box holds the middle half of the runs, and its bar is the median. Whiskers "
       "reach the last run within 1.5 box lengths. Lower is better."},
      {}, error_axis(metric_label(metric), all), list_axis(names), 20 + 22.0 * names.size());
  for (int p = 0; p < panels.plots.size(); ++p) {
    for (int k = 0; k < strategies.size(); ++k) {
      draw_box(panels.plots[p], -k,
               sorted_finite(suite.values(panels.points[p], strategies[k], metric)),
               suite.style(strategies[k]));
    }
  }
  return std::move(panels.figure);
}

std::optional<Figure> rule_accuracy_figure(const SuiteView& suite, const Strategies& among) {
  const Strategies strategies = suite.having(metric::kRuleAccuracy, among);
  const std::vector<std::string>& rules = suite.results().rules;
  if (strategies.empty() || rules.empty()) return {};
  PointPanels panels(suite,
                     {"rule_accuracy", "Accuracy by rule",
                      "Of the agents who truly follow a rule, the share for whom it was found: "
                      "means over the repeats, with 95% intervals."},
                     strategies, category_axis("true rule", rules), unit_axis("accuracy"), 200);
  const double width = 0.8 / strategies.size();
  for (int p = 0; p < panels.plots.size(); ++p) {
    for (int rule = 0; rule < rules.size(); ++rule) {
      const std::string name = std::string(metric::kRuleAccuracyOf) + rules[rule];
      for (int k = 0; k < strategies.size(); ++k) {
        Statistic accuracy = suite.statistic(panels.points[p], strategies[k], name);
        if (accuracy.count == 0) continue;
        if (auto& interval = accuracy.interval) {
          *interval = {std::max(interval->low, 0.0), std::min(interval->high, 1.0)};
        }
        const double left = rule - 0.4 + k * width;
        const Style style = suite.style(strategies[k]);
        panels.plots[p].area({left + 0.05 * width, 0}, {left + 0.95 * width, accuracy.mean},
                             style.colour, 0.4);
        draw_mean(panels.plots[p], left + width / 2, 0, accuracy, style, strategies[k]);
      }
    }
  }
  return std::move(panels.figure);
}

std::optional<Figure> calibration_figure(const SuiteView& suite) {
  const std::vector<GroupSummary>& groups = suite.summary().groups;
  Strategies strategies = suite.results().strategies;
  std::erase_if(strategies, [&](const std::string& strategy) {
    return std::ranges::none_of(groups, [&](const GroupSummary& group) {
      return group.strategy == strategy && group.calibration;
    });
  });
  if (strategies.empty()) return {};
  PointPanels panels(suite,
                     {"calibration", "Calibration of edge probabilities",
                      "Pairs of agents, pooled over the repeats and grouped by probability. Honest "
                      "probabilities lie on the diagonal. A larger mark stands for more pairs."},
                     strategies, unit_axis("edge probability"), unit_axis("share of real edges"),
                     220);
  for (int p = 0; p < panels.plots.size(); ++p) {
    panels.plots[p].line({0, 0}, {1, 1}, {kGrey, 1, 1, true});
    for (const GroupSummary& group : groups) {
      if (group.point != panels.points[p] || !group.calibration) continue;
      draw_reliability(panels.plots[p], *group.calibration, suite.style(group.strategy));
    }
  }
  return std::move(panels.figure);
}

}  // namespace opinfer::report
