#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "opinfer/analysis/held_out.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/core/warnings.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/stored_study.hpp"
#include "opinfer/report/prediction_report.hpp"
#include "shared/prediction_request.hpp"
#include "shared/setting_flags.hpp"

namespace opinfer::cli {
namespace {

std::vector<Flag> predict_flags() {
  std::vector<Flag> flags = setting_flags({"predict.", "out", "force", "data."});
  std::erase_if(flags, [](const Flag& flag) {
    const bool reads_study =
        !flag.group.empty() && (flag.name == "--group" || flag.name == "--condition");
    return reads_study || flag.name == "DATA" || flag.name == "--scale" || flag.name == "--set";
  });
  flags.front().required = false;  // The file may name the model.
  flags.push_back({"--config", "FILE", "An experiment file with these settings under 'predict'"});
  return flags;
}

void refuse_to_replace(const Configuration& configuration) {
  for (const std::string& name : prediction_files()) {
    const std::filesystem::path file = configuration.out / name;
    std::error_code error;
    if (equivalent(file, configuration.predict.from, error) ||
        equivalent(file, configuration.predict.inputs, error)) {
      throw InputError(
          fmt::format("{} is an input, and the prediction would replace it; choose "
                      "another --out",
                      file.string()));
    }
    if (configuration.force || !exists(file)) continue;
    throw InputError(
        fmt::format("{} already exists; choose another --out, or replace the earlier "
                    "prediction with --force",
                    file.string()));
  }
}

void warn_of_weaknesses(const StoredModel& stored, const State& start) {
  constexpr int kMostNamed = 5;
  if (!stored.estimate.finished) warn("The model is unfinished: its search was cut short.");
  if (stored.held_out && !stored.held_out->beats_baselines()) warn(verdict(*stored.held_out));
  std::vector<int> absent;
  for (int i = 0; i < start.size(); ++i) {
    if (is_missing(start[i])) absent.push_back(i);
  }
  if (absent.empty()) return;
  warn(fmt::format(
      "Left out, with no opinion at the step that the forecast starts from: {}. --from or --hold "
      "can give them one.",
      printable(name_agents(absent, stored.estimate.model.names, kMostNamed), 300)));
}

void say_prediction(const Prediction& prediction) {
  constexpr std::size_t kMostListed = 30;
  if (!prediction.topic.empty()) say(fmt::format("\nTopic '{}'", printable(prediction.topic)));
  if (prediction.undisturbed)
    say(wrapped(fmt::format("Intervention: {}.", describe_intervention(prediction))));
  for (const std::string& line : describe_outcome(prediction)) say(wrapped(line));
  std::vector<std::vector<std::string>> rows = prediction_rows(prediction);
  const std::size_t agents = rows.size() - 1;
  rows.resize(std::min(agents, kMostListed) + 1);
  for (auto& row : rows) row[0] = printable(row[0], 30);
  say();
  say_table(rows);
  if (agents > kMostListed) {
    say(fmt::format("  and {} more; with --out, long_run.csv has all", agents - kMostListed));
  }
}

void say_assumptions(const PredictionTask& task, bool goes_on) {
  say(wrapped(fmt::format("Predicted from {}.", task.origin)));
  if (task.unstated_inputs.empty()) return;
  say(wrapped(fmt::format("These inputs {}: {}. --future-inputs or --hold-input can set them.",
                          goes_on ? "stay at their last recorded values" : "are taken not to act",
                          fmt::join(task.unstated_inputs, ", "))));
}

// The folder of the model itself, which in a study is that of a group.
std::filesystem::path model_path(const PredictOptions& options) {
  const std::filesystem::path& path = options.model;
  if (!holds_study(path) && options.group.empty() && options.condition.empty()) return path;
  const StoredStudy study = load_stored_study(path);
  const GroupResult& group = find_group(study, options.group, options.condition);
  say(fmt::format("The model is that of group '{}' under '{}'.", printable(group.name),
                  printable(group.condition)));
  return path / group_path(group);
}

int run_prediction(const Arguments& arguments) {
  const Experiment experiment =
      experiment_of(arguments, predict_flags(), arguments.text("--config"));
  const Configuration& configuration = experiment.common();
  if (configuration.predict.model.empty()) {
    throw InputError("name the folder of a learned model, as in 'opinfer predict learned'");
  }
  std::optional<OutputFolder> folder;
  if (!configuration.out.empty()) {
    folder.emplace(configuration.out);
    refuse_to_replace(configuration);
  }
  const std::filesystem::path model = model_path(configuration.predict);
  const Results results = load_results(model);
  const RuleSet rules = rules_to_run(results.stored, experiment.registry(), model);
  const PredictionTask task = prediction_task(configuration, results);

  std::vector<Prediction> predictions;
  std::vector<std::vector<State>> histories;
  for (const TopicTask& topic : task.topics) {
    with_threads(configuration.threads, [&] {
      predictions.push_back(predict(results.stored.estimate, rules, topic.request));
    });
    predictions.back().topic = topic.topic;
    predictions.back().answers = results.stored.variables.answers;
    histories.push_back(topic.history);
  }
  if (folder) write_predictions(folder->path(), predictions, histories);
  if (console().takes_results()) {
    for (const auto& [name, table] : prediction_tables(predictions)) console().give(name, table);
  }
  say_assumptions(task, configuration.predict.from.empty());
  std::ranges::for_each(predictions, say_prediction);
  for (const Warning& warning : task.warnings) warn(warning.message);
  warn_of_weaknesses(results.stored, predictions.front().projection.forecast.states.front());
  if (folder)
    say(fmt::format("\nWrote the tables and prediction.html to {}", folder->path().string()));
  return kExitDone;
}

const bool kPredictAdded = add_command(
    {.name = "predict",
     .summary = "Roll a learned model forward, and ask what a hold or a cut would change",
     .details =
         "It prints the forecast, the long-run outcome and each agent's influence on it, in "
         "the units of the data. An --out folder gets forecast.csv, long_run.csv, outcome.csv "
         "and prediction.html with its figures. The flags for reading tables apply to --from.",
     .flags = predict_flags(),
     .examples = {"opinfer predict learned", "opinfer predict study --group 7",
                  "opinfer predict learned --from start.csv --steps 50 --out forecast",
                  "opinfer predict learned --future-inputs campaign.csv",
                  "opinfer predict learned --hold ann=1 --cut bob,cy --out what_if"},
     .run = run_prediction});

}  // namespace
}  // namespace opinfer::cli
