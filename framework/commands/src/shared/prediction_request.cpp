#include "prediction_request.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "future_inputs.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/limits.hpp"

namespace opinfer::cli {
namespace {

// The first topic of the discussion to go on from.
int discussion_to_continue(const Configuration& configuration, const Results& results) {
  const PredictOptions& options = configuration.predict;
  if (!results.panel || results.panel->trajectories.empty()) {
    throw InputError(
        fmt::format("{} has no data beside it to go on from; give a start with --from FILE",
                    options.model.string()));
  }
  const std::vector<Trajectory>& all = results.panel->trajectories;
  if (options.trajectory.empty()) return static_cast<int>(all.size()) - all.back().topic_count;
  std::vector<std::string> names(all.size());
  std::ranges::transform(all, names.begin(), &Trajectory::name);
  return index_named(options.trajectory, names, "trajectory",
                     place_of(configuration, "predict.continue"));
}

// A given state opens a new discussion: it is its own x(0), and is scaled as a first round is. Its
// people keep their traits.
Panel opening_from_file(const Configuration& configuration, const Results& results) {
  const PredictOptions& options = configuration.predict;
  if (!options.trajectory.empty())
    throw InputError("--from and --continue both give a start; keep one");
  const StoredModel& stored = results.stored;
  Panel panel{.agents = stored.estimate.model.names, .answers = stored.variables.answers};
  panel.topics = stored.variables.topics;
  TableOptions table = configuration.table;
  if (table.levels.empty() && !panel.answers.labels.empty()) {
    table.levels = panel_csv_options(panel).levels;  // So that each word has the model's code.
  }
  if (!panel.topics.empty() && table.topic.empty()) {
    throw InputError(
        "the model has several topics, so --from needs an opinion on each; name the column of the "
        "topics with --topic");
  }
  const int topics = std::max<int>(panel.topics.size(), 1);
  for (int k = 0; k < topics; ++k) {
    TableOptions on_topic = table;
    if (!panel.topics.empty()) on_topic.where.push_back(table.topic + "=" + panel.topics[k]);
    Trajectory& trajectory = panel.trajectories.emplace_back(
        Trajectory{.states = {read_state(options.from, panel.agents, on_topic)},
                   .topic = k,
                   .topic_count = topics});
    if (results.panel) trajectory.traits = results.panel->trajectories.back().traits;
  }
  if (stored.scaling == Scaling::kRobust) return scale_panel(std::move(panel), stored.scaling);
  try {
    return scale_panel(std::move(panel), stored.variables.scale);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", options.from.string(), error.what()));
  }
}

std::string origin_of(const PredictOptions& options, const Panel& data, int first) {
  if (!options.from.empty()) return options.from == "-" ? "standard input" : options.from.string();
  const Trajectory& trajectory = data.trajectories[first];
  const std::size_t count = data.trajectories.size() / trajectory.topic_count;
  if (count == 1) return "the end of the data";
  return fmt::format("the end of '{}', one of {} trajectories (see --continue)",
                     printable(trajectory.name), count);
}

std::map<int, double> held_agents(const Configuration& configuration, const StoredModel& stored) {
  constexpr Range kOpinions{-1e50, 1e50};
  const AnswerScale& answers = stored.variables.answers;
  std::map<int, double> held;
  for (const auto& [name, text] : configuration.predict.held) {
    const std::string place = place_of(configuration, "predict.hold." + name);
    const auto word = std::ranges::find(answers.labels, text);
    const std::optional<double> opinion = word == answers.labels.end()
                                              ? parse_number(text)
                                              : answers.levels[word - answers.labels.begin()];
    if (!opinion || !kOpinions.contains(*opinion)) {
      throw InputError(fmt::format(
          "{}: '{}' is to be held at '{}', which is no opinion; {}", place, printable(name),
          printable(text),
          answers.labels.empty() ? "write AGENT=NUMBER" : suggest(text, answers.labels)));
    }
    check_within(stored.variables.scale.transform, *opinion,
                 fmt::format("{}: the opinion of '{}'", place, printable(name)));
    held[index_named(name, stored.estimate.model.names, "agent", place)] = *opinion;
  }
  return held;
}

bool may_influence(const Estimate& estimate, int source, int target) {
  const auto has_edge = [&](const Model& model) {
    return std::ranges::count(model.agents[target].neighbours, source, &Neighbour::agent) > 0;
  };
  return has_edge(estimate.model) || std::ranges::any_of(estimate.samples, has_edge);
}

void add_cuts(const Configuration& configuration, bool both_ways, const Estimate& estimate,
              Scenario& scenario) {
  const std::string flag =
      place_of(configuration, both_ways ? "predict.cut" : "predict.cut_one_way");
  const PredictOptions& options = configuration.predict;
  for (const std::string& text : both_ways ? options.cut : options.cut_one_way) {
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

TopicTask task_on_topic(const Configuration& configuration, const StoredModel& stored,
                        const Panel& data, int trajectory, const FutureInputs& inputs) {
  const PredictOptions& options = configuration.predict;
  const bool goes_on = options.from.empty();
  const Units units = units_of(data.trajectories[trajectory], stored.scaling);
  TopicTask task{{.scenario = continuation_of(data, trajectory),
                  .to_model = [units](double value) { return units.to_model(value); },
                  .to_user = [units](double opinion) { return units.to_user(opinion); },
                  .forecast = {.steps = options.steps,
                               .level = options.level,
                               .seed = configuration.seed,
                               .start_is_observed = goes_on},
                  .horizon = options.horizon}};
  Scenario& scenario = task.request.scenario;
  scenario.start = units.to_user(scenario.start);
  scenario.anchors = units.to_user(scenario.anchors);
  if (goes_on) {
    for (const State& state : scenario.history[scenario.topic].states) {
      task.history.push_back(units.to_user(state));
    }
  } else {
    scenario.trajectory = -1;
  }
  if (!data.topics.empty()) task.topic = data.topics[scenario.topic];
  for (Trajectory& topic : scenario.history) inputs.apply(topic);
  scenario.held = held_agents(configuration, stored);
  add_cuts(configuration, true, stored.estimate, scenario);
  add_cuts(configuration, false, stored.estimate, scenario);
  return task;
}

}  // namespace

PredictionTask prediction_task(const Configuration& configuration, const Results& results) {
  constexpr std::int64_t kMostForecasts = 10'000'000;
  const PredictOptions& options = configuration.predict;
  limits::check(std::int64_t{options.steps} * results.stored.estimate.model.size(), kMostForecasts,
                place_of(configuration, "predict.steps"), "opinions to forecast",
                "ask for fewer steps; the long run needs none");

  const bool goes_on = options.from.empty();
  const int first = goes_on ? discussion_to_continue(configuration, results) : 0;
  const Panel opening = goes_on ? Panel{} : opening_from_file(configuration, results);
  const Panel& data = goes_on && results.panel ? *results.panel : opening;
  const FutureInputs inputs(configuration, results.stored);
  PredictionTask task{origin_of(options, data, first), inputs.unstated(), inputs.warnings};
  const int topics = data.trajectories[first].topic_count;
  for (int k = first; k < first + topics; ++k) {
    if (topics > 1 && all_missing(data.trajectories[k].anchors())) continue;
    task.topics.push_back(task_on_topic(configuration, results.stored, data, k, inputs));
  }
  if (task.topics.empty()) throw InputError("the start holds no opinion");
  return task;
}

}  // namespace opinfer::cli
