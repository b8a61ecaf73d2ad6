#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "draw/raster.hpp"
#include "draw/words.hpp"
#include "figures.hpp"
#include "opinfer/core/gaps.hpp"

namespace opinfer::report {
namespace {

constexpr int kMostCurves = 200;
constexpr int kMostTrajectories = 6;
constexpr int kMostAgentPanels = 24;

// Real panels have wild outliers, which would press everything else into one line.
Axis opinion_axis(const Trajectory& observed, const std::vector<int>& agents, int ticks) {
  const std::vector<State>& states = observed.states;
  std::vector<double> values;
  for (const State& state : states) {
    for (const int agent : agents) values.push_back(state[agent]);
  }
  values = sorted_finite(std::move(values));
  if (observed.transform.kind == Transform::Kind::kLog && quantile(values, 0.1) > 0) {
    return log_axis("opinion", values);
  }
  std::vector<double> first(agents.size());
  std::ranges::transform(agents, first.begin(), [&](int agent) { return states[0][agent]; });
  first = sorted_finite(std::move(first));
  const double low = std::fmin(quantile(values, 0.1), quantile(first, 0.1));
  const double high = std::fmax(quantile(values, 0.9), quantile(first, 0.9));
  const Range plausible{low - 4 * (high - low), high + 4 * (high - low)};
  if (high > low) std::erase_if(values, [&](double value) { return !plausible.contains(value); });
  return linear_axis("opinion", values, ticks);
}

std::string named(std::string_view what, const Trajectory& trajectory, const Fit& fit) {
  std::string title(what);
  if (fit.trajectories.size() > trajectory.topic_count)
    title += ": " + shortened(trajectory.name, 28);
  if (!fit.topics.empty()) title += ", " + shortened(fit.topics[trajectory.topic], 16);
  return title;
}

std::string note_on_sample(const Fit& fit, int agents, int trajectories) {
  std::string note;
  if (agents < fit.agents.size()) {
    note += fmt::format(" These are {} of {} agents.", agents, fit.agents.size());
  }
  if (trajectories < fit.trajectories.size()) {
    note += fmt::format(" These are the first {} of {} trajectories.", trajectories,
                        fit.trajectories.size());
  }
  return note;
}

void draw_courses(const Plot& plot, const std::vector<State>& states,
                  const std::vector<int>& agents, const RuleStyles& styles) {
  const bool crowded = agents.size() > 50;
  for (const int agent : agents) {
    plot.curve(series_of(course_of(states, agent), crowded ? 100 : 300),
               {styles.of_agent(agent).colour, crowded ? 0.8 : 1.3, crowded ? 0.55 : 0.9});
  }
}

// Those who take part in the trajectory; where they are many, some from the best fit to the worst.
std::vector<int> agents_to_show(const Fit& fit, const FittedTrajectory& fitted) {
  std::vector<int> present;
  for (int i = 0; i < fit.agents.size(); ++i) {
    const bool forecast = !all_missing(course_of(fitted.one_step, i));
    if (forecast && !is_missing(fit.errors[i])) present.push_back(i);
  }
  if (present.size() <= kMostAgentPanels) return present;
  std::ranges::stable_sort(present, {}, [&](int i) { return fit.errors[i]; });
  std::vector<int> shown = spread_indices(static_cast<int>(present.size()), kMostAgentPanels);
  for (int& agent : shown) agent = present[agent];
  return shown;
}

}  // namespace

Figure trajectory_figure(const Fit& fit, const RuleStyles& styles) {
  const std::vector<int> agents = spread_indices(static_cast<int>(fit.agents.size()), kMostCurves);
  const int count = std::min<int>(fit.trajectories.size(), kMostTrajectories);
  const bool has_model = !fit.trajectories.front().free_run.empty();
  std::vector<PanelSpec> panels;
  std::vector<std::vector<State>> contents;
  for (int k = 0; k < count; ++k) {
    const Trajectory& observed = fit.trajectories[k].observed;
    const Axis x = time_axis(observed.times, static_cast<int>(observed.states.size()), 400);
    const Axis y = opinion_axis(observed, agents, 5);
    panels.push_back({named("Observed", observed, fit), x, y});
    contents.push_back(with_gaps_bridged(observed.states, Bridge::kInterpolate));
    if (!has_model) continue;
    panels.push_back({named("Model", observed, fit), x, y});
    contents.push_back(fit.trajectories[k].free_run);
  }
  Canvas canvas;
  add_legend(canvas, styles.legend());
  const auto plots =
      add_panels(canvas, panels, {has_model ? 2 : 1, count > 1 ? 170.0 : 270.0, true});
  for (int p = 0; p < plots.size(); ++p) draw_courses(plots[p], contents[p], agents, styles);

  std::string caption =
      "A line is an agent. It runs straight from one answer to the next, and breaks at a long "
      "absence or a wild outlier.";
  if (has_model) caption += " The model runs on its own from each agent's first opinion.";
  caption += note_on_sample(fit, agents.size(), count);
  return {"trajectories", "Opinions over time", caption, std::move(canvas)};
}

Figure state_figure(const Fit& fit) {
  const std::vector<int> agents = spread_indices(fit.agents.size(), kMostRasterRows);
  const int count = std::min<int>(fit.trajectories.size(), kMostTrajectories / 2);
  const bool has_model = !fit.trajectories.front().one_step.empty();
  const double height = std::clamp(13.0 * agents.size(), 80.0, 330.0);
  const Axis y = raster_axis(fit.agents, agents, height);
  std::vector<PanelSpec> panels;
  for (int k = 0; k < count; ++k) {
    const Trajectory& observed = fit.trajectories[k].observed;
    Axis x = time_axis(observed.times, observed.states.size(), 400);
    x.range = {-0.5, observed.states.size() - 0.5};
    panels.push_back({named("Observed", observed, fit), x, y});
    if (has_model) panels.push_back({named("Forecast", observed, fit), x, y});
  }
  Canvas canvas;
  add_legend(canvas, state_legend(fit.states));
  const int columns = has_model ? 2 : 1;
  const auto plots = add_panels(canvas, panels, {columns, height, true});
  for (int p = 0; p < plots.size(); ++p) {
    const FittedTrajectory& fitted = fit.trajectories[p / columns];
    draw_raster(plots[p], p % columns == 0 ? fitted.observed.states : fitted.one_step, agents,
                fit.states);
  }
  std::string caption = "A row is an agent, and a colour its state; white is missing.";
  if (has_model) caption += " The forecast is the likeliest state, given the data one step before.";
  caption += note_on_sample(fit, agents.size(), count);
  return {"trajectories", "States over time", caption, std::move(canvas)};
}

std::optional<Figure> agent_fit_figure(const Fit& fit, const RuleStyles& styles) {
  const FittedTrajectory& fitted = *std::ranges::max_element(
      fit.trajectories, {}, [](const auto& one) { return one.observed.states.size(); });
  const std::vector<int> agents = agents_to_show(fit, fitted);
  if (agents.empty()) return {};
  const std::vector<State>& observed = fitted.observed.states;
  const Axis x = time_axis(fitted.observed.times, static_cast<int>(observed.size()), 160);
  std::vector<PanelSpec> panels;
  for (const int agent : agents) {
    std::vector<double> extent = course_of(observed, agent);
    for (const State& state : fitted.one_step) extent.push_back(state[agent]);
    panels.push_back(
        {fit.agents[agent], x, linear_axis(panels.size() % 4 == 0 ? "opinion" : "", extent, 3)});
  }
  Canvas canvas;
  add_legend(canvas, {{"observed", Style{kInk}},
                      {.label = "forecast one step ahead", .line = Stroke{kGrey, 2}},
                      {.label = "model on its own", .line = Stroke{kGrey, 1, 1, true}}});
  const auto plots = add_panels(canvas, panels, {.columns = 4, .height = 84, .shared_x = true});
  for (int p = 0; p < plots.size(); ++p) {
    const std::string_view colour = styles.of_agent(agents[p]).colour;
    plots[p].curve(series_of(course_of(fitted.free_run, agents[p])), {colour, 1, 1, true});
    plots[p].curve(series_of(course_of(fitted.one_step, agents[p])), {colour, 2});
    for (const Point& point : series_of(course_of(observed, agents[p]), 100)) {
      plots[p].marker(point, {kInk}, observed.size() > 30 ? 1.2 : 1.9);
    }
  }
  std::string caption = "Colour gives the rule. These are the data that the model was fitted to.";
  if (fit.agents.size() > kMostAgentPanels && agents.size() == kMostAgentPanels) {
    caption += " The agents are a sample that runs from the best fit to the worst.";
  }
  return Figure{"agent_fits", named("Each agent's fit", fitted.observed, fit), caption,
                std::move(canvas)};
}

Figure held_out_figure(const HeldOutForecast& forecast, Scaling scaling) {
  std::vector<Bar> bars;
  const auto add = [&](const std::string& label, double error) {
    bars.push_back({label, error, rounded(error), bars.empty() ? kBlue : kGrey});
  };
  add("the model", forecast.model);
  if (forecast.no_network) add("the same without a network", forecast.no_network->error);
  add("nobody moves", forecast.nobody_moves);
  add(forecast.accuracy ? "everybody copies the group" : "everybody moves towards the mean",
      forecast.towards_mean);
  const std::string measure = forecast.accuracy             ? "one-step log loss"
                              : scaling != Scaling::kRobust ? "one-step RMSE"
                                                            : "one-step RMSE, scaled units";
  return {"held_out", "Held-out forecast error",
          fmt::format("The strategy learned again without the last part of the data, and then "
                      "forecast the {} updates in that part. Lower is better.",
                      forecast.transitions),
          bar_chart(measure, bars)};
}

}  // namespace opinfer::report
