#include <fmt/core.h>

#include <algorithm>

#include "console.hpp"
#include "help.hpp"
#include "opinfer/analysis/held_out.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/report/prediction_report.hpp"
#include "prediction_request.hpp"
#include "setting_flags.hpp"

namespace opinfer::cli {
namespace {

std::vector<Flag> predict_flags() {
  std::vector<Flag> flags = setting_flags({"predict.", "out", "force", "data."});
  std::erase_if(flags, [](const Flag& flag) {
    return flag.name == "DATA" || flag.name == "--scale" || flag.name == "--set";
  });
  flags.front().required = false;  // The file may name the model.
  flags.push_back({"--config", "FILE", "An experiment file with these settings under 'predict'"});
  return flags;
}

void refuse_to_replace(const Configuration& configuration) {
  for (const std::string& name : prediction_files()) {
    const std::filesystem::path file = configuration.out / name;
    std::error_code error;
    if (equivalent(file, configuration.predict.from, error)) {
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

// The rules of the model and of its samples.
RuleSet checked_rules(const StoredModel& stored, const Registry& registry,
                      const std::filesystem::path& source) try {
  RuleSet rules = registry.rules_of(stored.estimate.model, stored.rule_options);
  for (const Model& sample : stored.estimate.samples) {
    for (LoadedRule& rule : registry.rules_of(sample, stored.rule_options))
      rules.push_back(std::move(rule));
  }
  const Dynamics checked(stored.estimate.model, rules);
  return rules;
} catch (const InputError& error) {
  throw InputError(fmt::format("{}: {}", source.string(), error.what()));
}

void warn_of_weaknesses(const StoredModel& stored, const State& start) {
  constexpr int kMostNamed = 5;
  if (!stored.estimate.finished) warn("The model is unfinished: its search was cut short.");
  if (stored.held_out && !stored.held_out->beats_baselines()) warn(verdict(*stored.held_out));
  std::string names;
  int absent = 0;
  for (int i = 0; i < start.size(); ++i) {
    if (!is_missing(start[i]) || ++absent > kMostNamed) continue;
    names.append(absent > 1 ? ", " : "").append(printable(stored.estimate.model.names[i]));
  }
  if (absent == 0) return;
  warn(fmt::format(
      "Left out, with no opinion at the step that the forecast starts from: {}{}. --from or --hold "
      "can give them one.",
      names, absent > kMostNamed ? fmt::format(" and {} more", absent - kMostNamed) : ""));
}

void say_prediction(const Prediction& prediction, const std::string& origin) {
  constexpr std::size_t kMostListed = 30;
  say(wrapped(fmt::format("Predicted from {}.", origin)));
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
  const Results results = load_results(configuration.predict.model);
  const RuleSet rules =
      checked_rules(results.stored, experiment.registry(), configuration.predict.model);
  const PredictionTask task = prediction_task(configuration, results);

  Prediction prediction;
  with_threads(configuration.threads,
               [&] { prediction = predict(results.stored.estimate, rules, task.request); });
  if (folder) write_prediction(folder->path(), prediction, task.history);
  say_prediction(prediction, task.origin);
  warn_of_weaknesses(results.stored, prediction.projection.forecast.states.front());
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
     .examples = {"opinfer predict learned",
                  "opinfer predict learned --from start.csv --steps 50 --out forecast",
                  "opinfer predict learned --hold ann=1 --cut bob,cy --out what_if"},
     .run = run_prediction});

}  // namespace
}  // namespace opinfer::cli
