#include "prediction_request.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/limits.hpp"

namespace opinfer::cli {
namespace {

int index_named(const std::string& name, const std::vector<std::string>& names,
                std::string_view what, std::string_view flag) {
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<int>(found - names.begin());
  throw InputError(fmt::format("{}: the model has no {} '{}'; {}", flag, what, printable(name),
                               suggest(name, names)));
}

const Trajectory& trajectory_to_continue(const PredictOptions& options, const Results& results) {
  if (!results.panel || results.panel->trajectories.empty()) {
    throw InputError(
        fmt::format("{} has no data beside it to go on from; give a start with --from FILE",
                    options.model.string()));
  }
  const std::vector<Trajectory>& all = results.panel->trajectories;
  if (options.trajectory.empty()) return all.back();
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), &Trajectory::name);
  return all[index_named(options.trajectory, names, "trajectory", "--continue")];
}

Units start_from_data(const PredictOptions& options, const Results& results, PredictionTask& task) {
  const Trajectory& trajectory = trajectory_to_continue(options, results);
  const Units units = units_of(trajectory, results.stored.scaling);
  const Scenario scenario = continuation_of(trajectory);
  task.request.scenario = {units.to_user(scenario.start), units.to_user(scenario.anchors)};
  for (const State& state : trajectory.states) task.history.push_back(units.to_user(state));
  while (std::ranges::all_of(task.history.back(), is_missing)) task.history.pop_back();

  const std::size_t count = results.panel->trajectories.size();
  task.origin = count == 1 ? "the end of the data"
                           : fmt::format("the end of '{}', one of {} trajectories (see --continue)",
                                         printable(trajectory.name), count);
  return units;
}

// A given state opens a new discussion: it is its own x(0), and is scaled as a first round is.
Units start_from_file(const Configuration& configuration, const StoredModel& stored,
                      PredictionTask& task) {
  const PredictOptions& options = configuration.predict;
  if (!options.trajectory.empty())
    throw InputError("--from and --continue both give a start; keep one");
  task.request.scenario.start =
      read_state(options.from, stored.estimate.model.names, configuration.table);
  task.request.forecast.start_is_observed = false;
  task.origin = options.from == "-" ? "standard input" : options.from.string();
  return units_for(task.request.scenario.start, stored.scaling);
}

std::map<int, double> held_agents(const ByName<std::string>& given, const Model& model) {
  constexpr Range kOpinions{-1e50, 1e50};
  std::map<int, double> held;
  for (const auto& [name, text] : given) {
    const std::optional<double> opinion = parse_number(text);
    if (!opinion || !kOpinions.contains(*opinion)) {
      throw InputError(
          fmt::format("--hold: '{}' is to be held at '{}', which is no opinion; write "
                      "AGENT=NUMBER",
                      printable(name), printable(text)));
    }
    held[index_named(name, model.names, "agent", "--hold")] = *opinion;
  }
  return held;
}

bool may_influence(const Estimate& estimate, int source, int target) {
  const auto has_edge = [&](const Model& model) {
    return std::ranges::count(model.agents[target].neighbours, source, &Neighbour::agent) > 0;
  };
  return has_edge(estimate.model) || std::ranges::any_of(estimate.samples, has_edge);
}

void add_cuts(const std::vector<std::string>& given, bool both_ways, const Estimate& estimate,
              Scenario& scenario) {
  const std::string flag = both_ways ? "--cut" : "--cut-one-way";
  for (const std::string& text : given) {
    const auto rows = parse_csv(text, flag);
    if (rows.size() != 1 || rows[0].size() != 2) {
      throw InputError(
          fmt::format("{} {}: name two agents as A,B, with double quotes around a name "
                      "that has a comma",
                      flag, printable(text)));
    }
    const int source = index_named(rows[0][0], estimate.model.names, "agent", flag);
    const int target = index_named(rows[0][1], estimate.model.names, "agent", flag);
    if (!may_influence(estimate, source, target) &&
        !(both_ways && may_influence(estimate, target, source))) {
      throw InputError(
          fmt::format("{} {}: the model has no such edge; edges.csv lists those that it has", flag,
                      printable(text)));
    }
    scenario.cut.emplace_back(source, target);
    if (both_ways) scenario.cut.emplace_back(target, source);
  }
}

}  // namespace

PredictionTask prediction_task(const Configuration& configuration, const Results& results) {
  constexpr std::int64_t kMostForecasts = 10'000'000;
  const PredictOptions& options = configuration.predict;
  const Estimate& estimate = results.stored.estimate;
  limits::check(std::int64_t{options.steps} * estimate.model.size(), kMostForecasts, "--steps",
                "opinions to forecast", "ask for fewer steps; the long run needs none");

  PredictionTask task{
      {.forecast = {.steps = options.steps, .level = options.level, .seed = configuration.seed},
       .horizon = options.horizon}};
  const Units units = options.from.empty() ? start_from_data(options, results, task)
                                           : start_from_file(configuration, results.stored, task);
  task.request.to_model = [units](double value) { return units.to_model(value); };
  task.request.to_user = [units](double opinion) { return units.to_user(opinion); };
  Scenario& scenario = task.request.scenario;
  scenario.held = held_agents(options.held, estimate.model);
  add_cuts(options.cut, true, estimate, scenario);
  add_cuts(options.cut_one_way, false, estimate, scenario);
  return task;
}

}  // namespace opinfer::cli
