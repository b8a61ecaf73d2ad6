#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>

#include "draw/heatmap.hpp"
#include "draw/words.hpp"
#include "figures.hpp"
#include "opinfer/core/network.hpp"

namespace opinfer::report {
namespace {

constexpr int kMostTabledAgents = 200;

// Colours use the whole of their scale, without an axis's padding.
ColourScale colour_scale(const std::string& label, Range range) {
  Axis axis = linear_axis(label, {range.low, range.high}, 4);
  if (range.low < range.high) axis.range = range;
  return {axis};
}

std::vector<std::string> short_names(const std::vector<std::string>& names) {
  std::vector<std::string> shown(names.size());
  std::ranges::transform(names, shown.begin(),
                         [](const auto& name) { return shortened(name, 18); });
  return shown;
}

// A value for each agent and rule, in bands of as many agents as fit across the page.
Canvas agent_rule_table(const Model& model, const std::vector<std::string>& rules,
                        const ColourScale& scale, const std::function<double(int, int)>& value) {
  const std::vector<int> agents = spread_indices(model.size(), kMostTabledAgents);
  Heatmap band{.rows = short_names(rules), .cell_size = agents.size() <= 30 ? 24.0 : 14.5};
  const double margin = heatmap_margin(band);
  const auto across = static_cast<int>((kPageWidth - margin - 4) / band.cell_size);
  Canvas canvas(std::clamp(margin + band.cell_size * agents.size() + 12, 480.0, kPageWidth));
  add_colour_bar(canvas, scale, margin);
  for (int first = 0; first < agents.size(); first += across) {
    band.columns.clear();
    band.cells.clear();
    for (int k = first; k < std::min<int>(first + across, agents.size()); ++k) {
      band.columns.push_back(shortened(model.names[agents[k]], 18));
      for (int rule = 0; rule < rules.size(); ++rule) {
        band.cells.push_back({rule, k - first, value(agents[k], rule)});
      }
    }
    band.column_label = first + across < agents.size() ? "" : "agent";
    add_heatmap(canvas, band, scale);
  }
  return canvas;
}

std::string sample_note(const Model& model, std::string_view file) {
  if (model.size() <= kMostTabledAgents) return "";
  return fmt::format(" These are {} of the {} agents; {} has all.", kMostTabledAgents, model.size(),
                     file);
}

bool spans_decades(const std::vector<double>& sorted) {
  return !sorted.empty() && sorted.front() >= 0 && sorted.back() > 1e3 * sorted.front();
}

// The median over agents of each rule's value, by iteration.
void add_course(Canvas& canvas, const Trace& trace, const RuleStyles& styles, bool logarithmic) {
  std::vector<std::vector<double>> medians(trace.rules.size());
  std::vector<double> all;
  std::vector<LegendEntry> legend;
  for (int rule = 0; rule < trace.rules.size(); ++rule) {
    for (const auto& table : trace.values) {
      medians[rule].push_back(quantile(sorted_finite(course_of(table, rule)), 0.5));
      all.push_back(medians[rule].back());
    }
    legend.push_back({trace.rules[rule], styles.of_rule(trace.rules[rule])});
  }
  canvas.take(10);
  add_legend(canvas, legend);
  Axis x = time_axis({}, static_cast<int>(trace.values.size()), canvas.width());
  x.label = "iteration";
  const std::string label = "median over agents";
  const Axis y = logarithmic ? log_axis(label, all, 16) : linear_axis(label, all);
  const Plot plot = add_panels(canvas, {{"", x, y}}, {.height = 150}).front();
  for (int rule = 0; rule < medians.size(); ++rule) {
    const Style style = styles.of_rule(trace.rules[rule]);
    plot.curve(series_of(medians[rule]), {style.colour, 1.5});
    for (const Point& point : series_of(medians[rule], 21)) plot.marker(point, style, 3);
  }
}

}  // namespace

std::optional<Figure> edge_figure(const Estimate& estimate) {
  const Model& model = estimate.model;
  if (model.size() > kMostDrawnAgents) {
    return estimate.edges ? std::optional(certainty_figure(*estimate.edges)) : std::nullopt;
  }
  Heatmap map{short_names(model.names), short_names(model.names), "who is influenced (target)",
              "who influences (source)"};
  Figure figure{"edge_probabilities", "Edge probabilities",
                "How sure the strategy is that the column's agent influences the row's."};
  ColourScale scale = colour_scale("probability", {0, 1});
  if (estimate.edges) {
    for (const EdgeBelief& edge : *estimate.edges) {
      map.cells.push_back({edge.target, edge.source, edge.probability});
    }
  } else {
    double largest = 0;
    const std::vector<Edge> edges = network_of(model).edges;
    for (const Edge& edge : edges) {
      // An edge without a weight is shown as its share in a plain mean.
      const double share = edge.sign / (model.agents[edge.target].neighbours.size() + 1.0);
      map.cells.push_back({edge.target, edge.source, edge.weight.value_or(share)});
      largest = std::max(largest, std::abs(map.cells.back().value));
    }
    if (edges.empty()) return {};
    scale = {colour_scale("weight", {-largest, largest}).axis, true};
    figure = {"edge_weights", "Edge weights",
              "The weight that the row's agent gives the column's. Under a rule without weights, "
              "the agent and its neighbours count equally."};
  }
  const double margin = heatmap_margin(map);
  map.cell_size =
      std::min(model.size() <= 12 ? 30.0 : 20.0, (kPageWidth - margin - 12) / model.size());
  figure.canvas = Canvas(margin + std::max(map.cell_size * model.size(), 270.0) + 12);
  add_colour_bar(figure.canvas, scale, margin);
  add_heatmap(figure.canvas, map, scale);
  return figure;
}

std::optional<Figure> rule_probability_figure(const Estimate& estimate, const RuleStyles& styles) {
  if (std::ranges::all_of(estimate.agents,
                          [](const auto& belief) { return belief.rule_probabilities.empty(); })) {
    return {};
  }
  const auto probability = [&](int agent, int rule) {
    const ByName<double>& probabilities = estimate.agents[agent].rule_probabilities;
    const auto found = probabilities.find(styles.rules()[rule]);
    return found == probabilities.end() ? 0 : found->second;
  };
  return Figure{"rule_probabilities", "Rule probabilities",
                "Two shaded cells in a column are rules that the data cannot tell apart." +
                    sample_note(estimate.model, "model.json"),
                agent_rule_table(estimate.model, styles.rules(),
                                 colour_scale("probability", {0, 1}), probability)};
}

std::optional<Figure> trace_figure(const Estimate& estimate, int index, const RuleStyles& styles) {
  const Trace& trace = estimate.traces[index];
  if (trace.values.empty()) return {};
  const auto& last = trace.values.back();
  std::vector<double> values;
  for (const auto& row : last) values.insert(values.end(), row.begin(), row.end());
  values = sorted_finite(values);
  if (values.empty()) return {};

  std::string title = spaced(shortened(trace.name, 40));
  const bool logarithmic = spans_decades(values);
  const ColourScale scale = logarithmic ? ColourScale{log_axis(title, values, 16)}
                                        : colour_scale(title, {values.front(), values.back()});
  Canvas canvas = agent_rule_table(estimate.model, trace.rules, scale, [&](int agent, int rule) {
    return std::isfinite(last[agent][rule]) ? last[agent][rule] : kMissing;
  });
  if (trace.values.size() > 1) add_course(canvas, trace, styles, logarithmic);
  return Figure{fmt::format("search_{}", index + 1), "Course of the search: " + title,
                "The last value for each agent and rule, crossed out where there is none, and "
                "below it the values over the iterations." +
                    sample_note(estimate.model, "traces.csv"),
                std::move(canvas)};
}

}  // namespace opinfer::report
