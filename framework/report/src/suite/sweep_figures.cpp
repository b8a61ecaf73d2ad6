#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "draw/words.hpp"
#include "figures.hpp"

namespace opinfer::report {
namespace {

// One quantity to draw against the swept setting.
struct Measure {
  Axis axis;
  std::function<Statistic(int point, const std::string& strategy)> statistic;
  bool marks_zero = false;
};

std::vector<double> extent_of(const SuiteView& suite, const Strategies& strategies,
                              const Measure& measure) {
  std::vector<double> extent;
  for (int point = 0; point < suite.points(); ++point) {
    for (const std::string& strategy : strategies) {
      const Statistic statistic = measure.statistic(point, strategy);
      if (statistic.count == 0) continue;
      extent.push_back(statistic.mean);
      if (!statistic.interval) continue;
      extent.insert(extent.end(), {statistic.interval->low, statistic.interval->high});
    }
  }
  return extent;
}

void draw_facet(const Plot& plot, const SuiteView& suite, const Strategies& strategies,
                const Measure& measure, const SweepLayout::Facet& facet, const Axis& x) {
  if (measure.marks_zero) plot.line({-kUnlimited, 0}, {kUnlimited, 0}, {kInk, 1, 1, true});
  const double room = plot.box().width / facet.points.size() / strategies.size();
  const double spacing = x.categorical ? std::min(0.7 * room, 40.0) : std::min(0.2 * room, 2.5);
  for (int k = 0; k < strategies.size(); ++k) {
    const Style style = suite.style(strategies[k]);
    const double shift = spacing * (k - (strategies.size() - 1) / 2.0);
    Path line;
    for (const auto& [place, point] : facet.points) {
      const Statistic statistic = measure.statistic(point, strategies[k]);
      if (statistic.count == 0) continue;
      const Point at = draw_mean(plot, place, shift, statistic, style, strategies[k]);
      line.data().empty() ? line.move(at) : line.line(at);
    }
    if (!x.categorical) plot.canvas().stroke(line, {style.colour, 1.4});
  }
}

std::optional<Figure> sweep_figure(const SuiteView& suite, const Strategies& strategies,
                                   const std::vector<Measure>& measures, Figure figure) {
  if (measures.empty() || strategies.empty()) return {};
  const SweepLayout layout = sweep_layout(suite);
  const std::vector<int> facets =
      spread_indices(static_cast<int>(layout.facets.size()), kMostPanels / 2);
  std::vector<PanelSpec> panels;
  for (const int facet : facets) {
    for (const Measure& measure : measures) {
      panels.push_back({layout.facets[facet].title, layout.axis, measure.axis});
    }
  }
  // Many named cases need the whole width.
  const bool wide = layout.axis.categorical && layout.axis.ticks.size() > 4;
  const int columns = wide ? 1 : std::min<int>(panels.size(), std::max<int>(measures.size(), 2));
  figure.canvas = Canvas(panels.size() == 1 && !wide ? 560 : kPageWidth);
  figure.caption += panel_note(facets.size(), layout.facets.size());
  add_legend(figure.canvas, suite.legend(strategies));
  const auto plots =
      add_panels(figure.canvas, panels, {.columns = columns, .height = 240, .shared_x = wide});
  for (int p = 0; p < plots.size(); ++p) {
    draw_facet(plots[p], suite, strategies, measures[p % measures.size()],
               layout.facets[facets[p / measures.size()]], layout.axis);
  }
  return figure;
}

}  // namespace

Point draw_mean(const Plot& plot, double x, double shift, const Statistic& statistic,
                const Style& style, const std::string& name) {
  const auto at = [&](double y) {
    const Point place = plot.at({x, y});
    return Point{place.x + shift, place.y};
  };
  if (statistic.interval) {
    plot.canvas().line(at(statistic.interval->low), at(statistic.interval->high),
                       {style.colour, 1, 0.8});
  }
  plot.canvas().marker(at(statistic.mean), style, 4,
                       fmt::format("{}: {}", name, rounded(statistic.mean)));
  return at(statistic.mean);
}

std::optional<Figure> accuracy_figure(const SuiteView& suite) {
  const Strategies& all = suite.results().strategies;
  std::vector<Measure> measures;
  for (const std::string_view name : {metric::kF1, metric::kRuleAccuracy}) {
    if (suite.having(name, all).empty()) continue;
    measures.push_back({unit_axis(metric_label(name)), [&, name](int point, const auto& strategy) {
                          return suite.statistic(point, strategy, name);
                        }});
  }
  Strategies shown = all;
  std::erase_if(shown, [&](const std::string& strategy) {
    return suite.having(metric::kF1, {strategy}).empty() &&
           suite.having(metric::kRuleAccuracy, {strategy}).empty();
  });
  return sweep_figure(suite, shown, measures,
                      {"accuracy", "Accuracy", "Means over the repeats, with 95% intervals."});
}

std::optional<Figure> influence_found_figure(const SuiteView& suite) {
  const Measure share{unit_axis("share of runs with p ≤ 0.05"),
                      [&](int point, const auto& strategy) {
                        return suite.statistic(point, strategy, metric::kInfluenceFound);
                      }};
  return sweep_figure(suite, suite.having(metric::kInfluenceFound, suite.results().strategies),
                      {share},
                      {"influence_found", "Influence found",
                       "Where nobody influences anybody, this should be 0.05 or less."});
}

std::optional<Figure> cost_figure(const SuiteView& suite) {
  const Strategies strategies = suite.having(metric::kSeconds, suite.results().strategies);
  Measure seconds{.statistic = [&](int point, const std::string& strategy) {
    // Times are skewed and may span decades, which suits quartiles and not a mean's interval.
    const auto times = sorted_finite(suite.values(point, strategy, metric::kSeconds));
    return Statistic{.count = static_cast<int>(times.size()),
                     .mean = quantile(times, 0.5),
                     .interval = Range{quantile(times, 0.25), quantile(times, 0.75)}};
  }};
  seconds.axis = log_axis("seconds a run, log scale", extent_of(suite, strategies, seconds), 8);
  return sweep_figure(suite, strategies, {seconds},
                      {"time", "Time", "Wall time of the strategy alone: medians and quartiles."});
}

std::optional<Figure> difference_figure(const SuiteView& suite, const Strategies& among) {
  if (among.size() < 2) return {};
  const std::string& reference = among.front();
  const Strategies others(among.begin() + 1, among.end());
  std::vector<Measure> measures;
  for (const std::string_view name :
       {metric::kF1, metric::kRuleAccuracy, metric::kPredictionRmse, metric::kHeldOutRmse}) {
    Measure measure{.marks_zero = true};
    measure.statistic = [&, name](int point, const std::string& strategy) {
      std::vector<double> differences = suite.values(point, strategy, name);
      const std::vector<double> base = suite.values(point, reference, name);
      for (int k = 0; k < base.size(); ++k) differences[k] -= base[k];
      differences = sorted_finite(std::move(differences));
      return differences.empty() ? Statistic{} : statistic_of(differences);
    };
    std::vector<double> extent = extent_of(suite, others, measure);
    if (extent.empty() || measures.size() == 3) continue;
    extent.push_back(0);
    measure.axis = linear_axis("difference in " + metric_label(name), extent);
    measures.push_back(std::move(measure));
  }
  return sweep_figure(
      suite, others, measures,
      {"differences", "Paired differences from " + reference,
       "Each strategy's score minus the reference's on the same instance: means "
       "with 95% intervals. One that clears the dashed line is unlikely to be chance."});
}

}  // namespace opinfer::report
