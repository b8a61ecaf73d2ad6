#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "draw/plot.hpp"
#include "draw/raster.hpp"
#include "draw/words.hpp"
#include "parts.hpp"

namespace opinfer::report {
namespace {

constexpr int kMostForecastAgents = 200;
constexpr int kNamedAgents = 10;

// One agent's opinions from step `first` on.
std::vector<Point> agent_series(const std::vector<State>& states, int agent, int first = 0) {
  std::vector<Point> points;
  for (const int t : spread_indices(static_cast<int>(states.size()), 150)) {
    points.push_back({1.0 * (first + t), states[t][agent]});
  }
  return points;
}

void draw_band(const Plot& plot, const Band& band, int agent, std::string_view colour,
               double opacity) {
  std::vector<Point> outline = agent_series(band.low, agent);
  const std::vector<Point> upper = agent_series(band.high, agent);
  outline.insert(outline.end(), upper.rbegin(), upper.rend());
  Path path;
  for (const Point& point : outline) {
    path.data().empty() ? path.move(plot.at(point)) : path.line(plot.at(point));
  }
  plot.canvas().fill(path.close(), colour, opacity);
}

// The first agents are drawn in colour, and last, so that they lie on top.
void draw_forecast(const Plot& plot, const Forecast& forecast, const std::vector<State>& history,
                   const std::vector<int>& agents) {
  for (int k = static_cast<int>(agents.size()) - 1; k >= 0; --k) {
    const int agent = agents[k];
    if (is_missing(forecast.states[0][agent])) continue;
    const bool named = k < kNamedAgents;
    const Style style = named ? style_of(k) : Style{"#aaaaaa"};
    if (forecast.band && named) draw_band(plot, *forecast.band, agent, style.colour, 0.13);
    const std::vector<Point> past =
        agent_series(history, agent, 1 - static_cast<int>(history.size()));
    const std::vector<Point> future = agent_series(forecast.states, agent);
    plot.curve(past, {style.colour, named ? 1.1 : 0.7, 0.7});
    plot.curve(future, {style.colour, named ? 1.8 : 0.8});
    if (named) plot.marker(future.back(), style, 4);
  }
  if (history.size() > 1) plot.line({0, -kUnlimited}, {0, kUnlimited}, {kInk, 1, 1, true});
}

// Covers the forecasts, and as much of their bands as does not dwarf them.
Axis forecast_axis(const std::vector<const Forecast*>& forecasts, const std::vector<State>& history,
                   const std::vector<int>& agents) {
  std::vector<double> values;
  const auto include = [&](const std::vector<State>& states, std::size_t count, Range limit) {
    for (const State& state : states) {
      for (std::size_t k = 0; k < std::min(count, agents.size()); ++k) {
        values.push_back(std::clamp(state[agents[k]], limit.low, limit.high));
      }
    }
  };
  include(history, agents.size(), {});
  for (const Forecast* forecast : forecasts) include(forecast->states, agents.size(), {});
  const Range core = linear_axis("", values).range;
  const Range limit{2 * core.low - core.high, 2 * core.high - core.low};
  for (const Forecast* forecast : forecasts) {
    if (!forecast->band) continue;
    include(forecast->band->low, kNamedAgents, limit);
    include(forecast->band->high, kNamedAgents, limit);
  }
  return linear_axis("opinion", values);
}

Figure state_forecast_figure(const Prediction& prediction, const std::vector<State>& history) {
  const Forecast& main = prediction.projection.forecast;
  std::vector<int> agents = by_influence(prediction.projection);
  const std::size_t all = agents.size();
  agents.resize(std::min<std::size_t>(all, kMostRasterRows));
  const int past = std::min<int>(history.size(), std::max<int>(main.states.size(), 21));
  const std::vector<State> recent(history.end() - past, history.end());
  const AnswerScale states =
      prediction.answers.levels == main.levels ? prediction.answers : AnswerScale{main.levels};

  const Range steps{std::min(0, 1 - past) - 0.5, main.states.size() - 0.5};
  Axis x = linear_axis("steps from the start of the forecast", {steps.low, steps.high}, 7);
  x.range = steps;
  std::erase_if(x.ticks, [&](const Tick& tick) {
    return tick.value != std::round(tick.value) || !steps.contains(tick.value);
  });
  const double height = std::clamp(13.0 * agents.size(), 80.0, 400.0);
  const Axis y = raster_axis(prediction.names, agents, height);
  std::vector<PanelSpec> panels = {{"", x, y}};
  if (prediction.undisturbed) panels = {{"Baseline", x, y}, {"With the intervention", x, y}};
  Canvas canvas;
  add_legend(canvas, state_legend(states));
  const auto plots = add_panels(canvas, panels, {static_cast<int>(panels.size()), height, true});
  for (int p = 0; p < plots.size(); ++p) {
    const Forecast& shown =
        prediction.undisturbed && p == 0 ? prediction.undisturbed->forecast : main;
    draw_raster(plots[p], recent, agents, states, 1 - past);
    draw_raster(plots[p], shown.states, agents, states, 0, certainty_of(shown));
    plots[p].line({0.5, -kUnlimited}, {0.5, kUnlimited}, {kInk, 1, 1, true});
  }
  std::string caption =
      "Right of the dashed line is each agent's likeliest state; the paler, the less sure.";
  if (agents.size() < all)
    caption += fmt::format(" These are {} of {} agents.", agents.size(), all);
  return {"forecast", "Forecast", caption + " state_probabilities.csv has the numbers.",
          std::move(canvas)};
}

}  // namespace

std::vector<State> certainty_of(const Forecast& forecast) {
  std::vector<State> certainty;
  for (const std::vector<State>& by_level : forecast.probabilities) {
    State& highest = certainty.emplace_back(by_level.front());
    for (const State& shares : by_level) {
      std::ranges::transform(highest, shares, highest.begin(), std::ranges::max);
    }
  }
  return certainty;
}

Figure forecast_figure(const Prediction& prediction, const std::vector<State>& history) {
  if (!prediction.projection.forecast.levels.empty())
    return state_forecast_figure(prediction, history);
  const Forecast& main = prediction.projection.forecast;
  std::vector<int> agents = by_influence(prediction.projection);
  const std::size_t all = agents.size();
  agents.resize(std::min<std::size_t>(all, kMostForecastAgents));
  const auto past = std::min<std::ptrdiff_t>(history.size(), std::max<int>(main.states.size(), 21));
  const std::vector<State> recent(history.end() - past, history.end());

  std::vector<const Forecast*> forecasts = {&main};
  if (prediction.undisturbed)
    forecasts.insert(forecasts.begin(), &prediction.undisturbed->forecast);
  const double last = std::max(forecasts.front()->states.size(), main.states.size()) - 1;
  Axis x =
      linear_axis("steps from the start of the forecast", {std::min(0.0, 1.0 - past), last}, 7);
  std::erase_if(x.ticks, [](const Tick& tick) { return tick.value != std::round(tick.value); });
  std::vector<PanelSpec> panels(forecasts.size(),
                                {"", x, forecast_axis(forecasts, recent, agents)});
  if (prediction.undisturbed) {
    panels[0].title = "Baseline";
    panels[1].title = "With the intervention";
  }

  std::vector<std::string> names;
  for (int k = 0; k < std::min<int>(kNamedAgents, agents.size()); ++k) {
    names.push_back(shortened(prediction.names[agents[k]]));
  }
  Canvas canvas;
  add_legend(canvas, legend_of(names));
  const auto plots = add_panels(canvas, panels, {static_cast<int>(panels.size()), 340, true});
  for (int p = 0; p < plots.size(); ++p) draw_forecast(plots[p], *forecasts[p], recent, agents);

  std::string caption = main.band ? fmt::format("Bands hold {:g}% of the simulated futures.",
                                                100 * prediction.request.forecast.level)
                                  : "The model carries no uncertainty, so there are no bands.";
  if (past > 1) caption += " Left of the dashed line is the data.";
  if (all > kNamedAgents) {
    caption +=
        fmt::format(" The {} {} of {} agents are in colour; forecast.csv has all.", kNamedAgents,
                    prediction.projection.influence ? "most influential" : "first", all);
  }
  return {"forecast", "Forecast", caption, std::move(canvas)};
}

std::optional<Figure> influence_figure(const Prediction& prediction) {
  constexpr std::size_t kMostBars = 30;
  if (!prediction.projection.influence) return {};
  const State& influence = *prediction.projection.influence;
  std::vector<int> agents = by_influence(prediction.projection);
  std::string caption =
      "How far the group's mean long-run opinion moves for each unit by which one agent's start "
      "is moved.";
  if (agents.size() > kMostBars) {
    caption +=
        fmt::format(" These are the {} most influential of {} agents.", kMostBars, agents.size());
    agents.resize(kMostBars);
  }
  std::vector<std::string> names;
  std::vector<double> extent = {0};
  for (const int agent : agents) {
    names.push_back(shortened(prediction.names[agent]));
    extent.push_back(influence[agent]);
  }
  Canvas canvas(600);
  const Plot plot = add_panels(canvas, {{"", linear_axis("influence", extent), list_axis(names)}},
                               {.height = 10 + 17.0 * agents.size()})
                        .front();
  for (int k = 0; k < agents.size(); ++k) {
    const double value = influence[agents[k]];
    plot.area({0, 0.35 - k}, {value, -0.35 - k}, value < 0 ? kVermilion : kBlue);
  }
  return Figure{"influence", "Influence on the long run", caption, std::move(canvas)};
}

}  // namespace opinfer::report
