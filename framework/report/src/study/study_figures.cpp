#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "draw/plot.hpp"
#include "draw/words.hpp"
#include "figures.hpp"

namespace opinfer::report {
namespace {

constexpr int kMostForestRows = 40;

// A condition or a difference, as a row of a forest plot.
struct ForestRow {
  std::string label;
  const Measures* measures;
  Style style;
  std::vector<const GroupResult*> groups;
};

struct ForestPanel {
  std::string title;
  std::function<std::optional<Measure>(const Measures&)> measure;
  std::optional<double> GroupResult::*of_group = nullptr;
};

std::vector<ForestRow> rows_of_conditions(const StoredStudy& study) {
  std::vector<ForestRow> rows;
  for (const ConditionResult& condition : study.conditions) {
    rows.push_back({shortened(condition.name), &condition.measures, style_of(rows.size())});
    for (const GroupResult& group : study.groups) {
      if (group.condition == condition.name) rows.back().groups.push_back(&group);
    }
  }
  return rows;
}

std::vector<ForestRow> rows_of_differences(const StoredStudy& study) {
  std::vector<ForestRow> rows;
  rows.reserve(study.differences.size());
  for (const ConditionDifference& gap : study.differences) {
    rows.push_back({fmt::format("{} − {}", shortened(gap.first, 15), shortened(gap.second, 15)),
                    &gap.measures,
                    {kInk}});
  }
  return rows;
}

std::vector<ForestPanel> weight_panels(const StoredStudy& study) {
  std::vector<ForestPanel> panels{
      {"Weight on others", &Measures::weight_on_others,
       study.weight_across_groups ? nullptr : &GroupResult::modelled_weight},
      {"Pull to the mean, uncorrected", &Measures::pull_to_mean, &GroupResult::pull_to_mean}};
  if (study.weight_across_groups) {
    panels.push_back(
        {"Weight in the models", &Measures::modelled_weight, &GroupResult::modelled_weight});
  }
  return panels;
}

std::vector<ForestPanel> share_panels(const StoredStudy& study) {
  std::vector<ForestPanel> panels;
  if (study.rules.size() < 2) return panels;
  for (const std::string& rule : study.rules) {
    panels.push_back({rule, [&rule](const Measures& measures) {
                        const auto found = measures.rule_shares.find(rule);
                        return found == measures.rule_shares.end() ? std::nullopt
                                                                   : std::optional(found->second);
                      }});
  }
  return panels;
}

void draw_forest_row(const Plot& plot, const ForestPanel& panel, const ForestRow& row, double y) {
  for (int k = 0; panel.of_group != nullptr && k < row.groups.size(); ++k) {
    const GroupResult& group = *row.groups[k];
    // Three lanes keep groups of nearly one value apart.
    plot.marker({(group.*panel.of_group).value_or(kMissing), y - 0.2 - 0.07 * (k % 3)}, {kGrey},
                1.8, group.name);
  }
  const std::optional<Measure> measure = panel.measure(*row.measures);
  if (!measure) return;
  if (measure->interval) {
    plot.line({measure->interval->low, y}, {measure->interval->high, y}, {row.style.colour, 2});
  }
  plot.marker({measure->estimate, y}, row.style, 4.5, rounded(measure->estimate));
}

// The panels share both axes. `extent` has values that the x axis must cover.
std::optional<Figure> forest_figure(Figure figure, std::vector<ForestRow> rows,
                                    std::vector<ForestPanel> panels, const std::string& label,
                                    std::vector<double> extent) {
  if (rows.size() > kMostForestRows) {
    figure.caption += fmt::format(" These are the first {} of {}.", kMostForestRows, rows.size());
    rows.resize(kMostForestRows);
  }
  std::erase_if(panels, [&](const ForestPanel& panel) {
    return std::ranges::none_of(
        rows, [&](const ForestRow& row) { return panel.measure(*row.measures).has_value(); });
  });
  if (panels.empty()) return {};
  std::vector<std::string> labels;
  for (const ForestRow& row : rows) {
    labels.push_back(row.label);
    for (const ForestPanel& panel : panels) {
      const Measure measure = panel.measure(*row.measures).value_or(Measure());
      const Range interval = measure.interval.value_or(Range());
      extent.insert(extent.end(), {measure.estimate, interval.low, interval.high});
      for (const GroupResult* group : row.groups) {
        if (panel.of_group != nullptr) extent.push_back((group->*panel.of_group).value_or(0));
      }
    }
  }
  std::vector<PanelSpec> specs;
  specs.reserve(panels.size());
  for (const ForestPanel& panel : panels) {
    specs.push_back({panel.title, linear_axis(label, extent, 3), list_axis(labels)});
  }
  const int count = static_cast<int>(panels.size());
  const std::vector<Plot> plots =
      add_panels(figure.canvas, specs, {count <= 4 ? count : 3, 10 + 34.0 * rows.size(), true});
  for (int p = 0; p < count; ++p) {
    plots[p].line({0, 1}, {0, -1.0 * rows.size()}, {kGrey, 1, 1, true});
    for (int r = 0; r < rows.size(); ++r) draw_forest_row(plots[p], panels[p], rows[r], -r);
  }
  return figure;
}

// With the first round at 1.
std::vector<Point> by_round(const std::vector<double>& values) {
  std::vector<Point> points = series_of(values);
  for (Point& point : points) ++point.x;
  return points;
}

}  // namespace

std::optional<Figure> condition_weights_figure(const StoredStudy& study) {
  return forest_figure(
      {"weights", "How far people follow others",
       "Estimates with 90% intervals, with the group as the unit of replication. Grey dots are "
       "single groups. The uncorrected pull is the share of the gap to the group's mean that the "
       "first step closes; people who see nobody have some too. A weight in the models counts "
       "edges and any pull to the mean, and leans towards the prior."},
      rows_of_conditions(study), weight_panels(study), "share of the gap closed", {0});
}

std::optional<Figure> weight_differences_figure(const StoredStudy& study) {
  return forest_figure(
      {"weight_differences", "Differences in how far people follow others",
       "With 90% intervals. If a group met both conditions, it is its own control."},
      rows_of_differences(study), weight_panels(study), "difference", {0});
}

std::optional<Figure> condition_shares_figure(const StoredStudy& study) {
  return forest_figure({"rule_shares", "Shares of the rules",
                        "Among the people who follow somebody in their group's model. The 90% "
                        "intervals allow for doubt about each person's rule and for differences "
                        "between groups, and are wide where few edges were found."},
                       rows_of_conditions(study), share_panels(study), "share of people", {0, 1});
}

std::optional<Figure> share_differences_figure(const StoredStudy& study) {
  return forest_figure(
      {"rule_share_differences", "Differences in the shares of the rules", "With 90% intervals."},
      rows_of_differences(study), share_panels(study), "difference", {0});
}

std::optional<Figure> condition_spread_figure(const StoredStudy& study) {
  constexpr int kMostConditions = 12;
  std::vector<int> drawn;
  std::vector<double> extent{0, 1};
  bool mixed = false;
  for (int c = 0; c < study.conditions.size() && drawn.size() < kMostConditions; ++c) {
    const ConditionResult& condition = study.conditions[c];
    if (!condition.spread.empty()) drawn.push_back(c);
    extent.insert(extent.end(), condition.spread.begin(), condition.spread.end());
    extent.insert(extent.end(), condition.mixed_spread.begin(), condition.mixed_spread.end());
    mixed |= !condition.mixed_spread.empty();
  }
  if (drawn.empty()) return {};
  Figure figure{"spread", "How far groups come to agree",
                "The standard deviation of opinions within a group, relative to the first round.",
                Canvas(drawn.size() == 1 ? 520 : kPageWidth)};
  const Stroke null{kGrey, 1.6, 1, true};
  if (mixed) {
    figure.caption +=
        " Mixed groups are people from different groups, put together. What they share is the "
        "question and the condition, so a real group that agrees more than they do has more in "
        "common than that.";
    add_legend(figure.canvas, {{"real groups", {}, Stroke{kInk, 2}}, {"mixed groups", {}, null}});
  }
  std::vector<PanelSpec> panels;
  for (const int c : drawn) {
    const double rounds = study.conditions[c].spread.size();
    Axis x = linear_axis("round", {1, rounds}, std::clamp(rounds - 1, 1.0, 5.0));
    panels.push_back({study.conditions[c].name, x, linear_axis("spread", extent)});
  }
  const int count = static_cast<int>(drawn.size());
  const std::vector<Plot> plots =
      add_panels(figure.canvas, panels, {count <= 4 ? count : 3, 190, true});
  for (int p = 0; p < count; ++p) {
    const ConditionResult& condition = study.conditions[drawn[p]];
    const Style style = style_of(drawn[p]);
    plots[p].curve(by_round(condition.mixed_spread), null);
    plots[p].curve(by_round(condition.spread), {style.colour, 2});
    if (condition.spread.size() > 20) continue;
    for (const Point& point : by_round(condition.spread)) plots[p].marker(point, style, 3.5);
  }
  return figure;
}

}  // namespace opinfer::report
