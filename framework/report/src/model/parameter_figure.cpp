#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "draw/words.hpp"
#include "figures.hpp"

namespace opinfer::report {
namespace {

constexpr int kMostNamedAgents = 70;

struct AgentValue {
  int agent = 0;
  double value = 0;
  Range interval;  // Only the value itself where there is none.
};

struct Quantity {
  std::string title;
  std::string name;
  std::vector<AgentValue> values;
};

std::vector<Quantity> quantities_of(const Estimate& estimate) {
  std::map<std::pair<std::string, std::string>, std::vector<AgentValue>> parameters;
  Quantity noise{"each agent's noise", "standard deviation"};
  const AgentBelief no_belief;
  for (int i = 0; i < estimate.model.size(); ++i) {
    const AgentModel& agent = estimate.model.agents[i];
    const AgentBelief& belief = estimate.agents.empty() ? no_belief : estimate.agents[i];
    for (const auto& [name, value] : agent.parameters) {
      const auto found = belief.parameters.find(name);
      parameters[{agent.rule, name}].push_back(
          {i, value, found == belief.parameters.end() ? Range{value, value} : found->second});
    }
    if (belief.noise) noise.values.push_back({i, *belief.noise, {*belief.noise, *belief.noise}});
  }
  std::vector<Quantity> quantities;
  quantities.reserve(parameters.size() + 1);
  for (const auto& [key, values] : parameters) {
    quantities.push_back({key.first, spaced(shortened(key.second, 24)), values});
  }
  if (std::ranges::any_of(noise.values, [](const AgentValue& own) { return own.value > 0; })) {
    quantities.push_back(noise);
  }
  for (Quantity& one : quantities) std::ranges::stable_sort(one.values, {}, &AgentValue::value);
  return quantities;
}

PanelSpec panel_of(const Quantity& quantity, const Model& model) {
  std::vector<std::string> names;
  std::vector<double> extent = {0};
  for (const AgentValue& own : quantity.values) {
    names.push_back(shortened(model.names[own.agent], 16));
    extent.insert(extent.end(), {own.value, own.interval.low, own.interval.high});
  }
  PanelSpec panel{quantity.title, category_axis("agent", names),
                  linear_axis(quantity.name, extent, 4)};
  if (names.size() > kMostNamedAgents) {
    panel.x.ticks.clear();
    panel.x.label = fmt::format("{} agents, by rising value", names.size());
  }
  if (std::ranges::any_of(extent, [](double value) { return value == kUnlimited; })) {
    panel.y.range.high += 0.15 * (panel.y.range.high - panel.y.range.low);
    panel.y.ticks.push_back({panel.y.range.high, "∞"});
  }
  return panel;
}

}  // namespace

std::optional<Figure> parameter_figure(const Estimate& estimate, const RuleStyles& styles) {
  const std::vector<Quantity> quantities = quantities_of(estimate);
  if (quantities.empty()) return {};
  std::vector<PanelSpec> panels;
  panels.reserve(quantities.size());
  std::size_t most_agents = 0;
  for (const Quantity& quantity : quantities) {
    panels.push_back(panel_of(quantity, estimate.model));
    most_agents = std::max(most_agents, quantity.values.size());
  }
  const bool wide = most_agents > 30;
  Canvas canvas(wide || panels.size() > 1 ? kPageWidth : kPageWidth / 2);
  const auto plots = add_panels(canvas, panels, {wide || panels.size() == 1 ? 1 : 2, 150});

  bool has_intervals = false;
  for (int p = 0; p < plots.size(); ++p) {
    const std::vector<AgentValue>& values = quantities[p].values;
    const double radius = values.size() > kMostNamedAgents ? 2 : 4;
    for (const int k : spread_indices(static_cast<int>(values.size()), 400)) {
      const auto& [agent, value, interval] = values[k];
      const Style style = styles.of_agent(agent);
      if (interval.low < interval.high) {
        plots[p].line({1.0 * k, interval.low}, {1.0 * k, interval.high},
                      {style.colour, radius / 2.5});
        has_intervals = true;
      }
      plots[p].marker({1.0 * k, value}, style, radius,
                      fmt::format("{}: {}", estimate.model.names[agent], rounded(value)));
    }
  }
  return Figure{"parameters", "Parameters",
                has_intervals ? "Lines are 90% intervals, given the agent's rule."
                              : "The strategy gives no intervals.",
                std::move(canvas)};
}

}  // namespace opinfer::report
