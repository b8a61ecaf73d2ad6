#include <fmt/format.h>

#include "opinfer/commands/console.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/suite.hpp"
#include "opinfer/report/report.hpp"
#include "shared/model_summary.hpp"
#include "shared/setting_flags.hpp"
#include "shared/study_command.hpp"
#include "shared/suite_summary.hpp"

namespace opinfer::cli {
namespace {

std::vector<Flag> run_flags() {
  std::vector<Flag> flags =
      setting_flags({"out", "strategies", "rules", "repeats", "compare", "only_cases",
                     "time_budget", "shard", "one_at_a_time", "held_out", "report", "force"});
  flags.insert(flags.begin(), {.name = "EXPERIMENT", .help = "A YAML file", .required = true});
  flags.push_back(
      {"--dry-run", "", "Only check the experiment with these flags, and count its runs"});
  return flags;
}

SuiteProgress run_with_progress(const Experiment& experiment, const OutputFolder& folder) {
  Progress bar;
  SuiteMonitor monitor{.each_run = bar.monitor(),
                       .note = [&to = console()](const std::string& line) {
                         to.write(Console::Line::kResult, line);
                       }};
  if (experiment.runs() > 1) {
    monitor.each_run.progress = Monitor().progress;
    monitor.progress = [&](int done, int due) {
      bar.show_time_left(fmt::format("{} of {} runs", done, due), 1.0 * done / due);
    };
  }
  SuiteProgress progress;
  catch_interrupts();
  with_threads(experiment.common().threads,
               [&] { progress = run_suite(experiment, folder, monitor); });
  return progress;
}

void say_only_run(const Experiment& experiment, const std::filesystem::path& model) {
  const Configuration& configuration = experiment.common();
  const Problem problem = make_problem(configuration, experiment.registry());
  if (configuration.files.empty())
    say(fmt::format("Generated {}.", describe(problem.data.summary)));
  const StoredModel stored = load_model(model);
  say_model(stored, experiment.registry().strategy_info(stored.strategy), problem.truth);
}

int run(const Arguments& arguments) {
  const Experiment experiment = experiment_of(arguments, run_flags(), arguments.text("EXPERIMENT"));
  const Configuration& common = experiment.common();
  if (arguments.has("--dry-run")) {
    say(validated(experiment));
    return kExitDone;
  }
  if (is_study(common.table)) return run_study(experiment);
  const OutputFolder folder(common.out);
  const std::filesystem::path& out = folder.path();
  const SuiteProgress progress = run_with_progress(experiment, folder);
  if (progress.found > 0) {
    note(fmt::format("Kept {} of {} from before; --force would make them anew.", progress.found,
                     counted(progress.due, "run")));
  }

  const bool has_model = experiment.runs() == 1 && exists(out / "model.json");
  if (has_model) say_only_run(experiment, out / "model.json");
  const int status = has_model ? kExitDone : say_suite(load_suite_results(out));
  give_stored(out);
  if (!progress.complete()) {
    complain(fmt::format("interrupted after {} of {}; the same command{} resumes",
                         progress.found + progress.made, counted(progress.due, "run"),
                         common.force ? " without --force" : ""));
    return kExitFailed;
  }
  if (progress.due < experiment.runs()) {
    say(fmt::format("Shard {} is in {}; 'opinfer merge' joins the shards.", common.shard,
                    out.string()));
    return status;
  }
  if (common.report && !exists(out / "report.html")) {
    has_model ? write_model_report(out, experiment.registry()) : write_suite_report(out);
  }
  say(fmt::format("The results{} are in {}", common.report ? " and report.html" : "",
                  out.string()));
  return status;
}

const bool kRunAdded = add_command(
    {.name = "run",
     .summary = "Run an experiment file: every strategy on every instance of its sweep",
     .details =
         "The --out folder gets results.csv, summary.csv, comparisons.csv, report.html and a "
         "record from which the experiment can be repeated; an experiment of one run leaves "
         "its model too. Each run is stored as it ends, so after an interruption the same "
         "command resumes.",
     .flags = run_flags(),
     .examples =
         {"opinfer run configs/example.yaml --out example",
          "opinfer run benchmarks/paper.yaml --set generate.steps=[10,20] --repeats 3 --out quick",
          "opinfer run benchmarks/noise.yaml --shard 2/8 --out shards/2"},
     .run = run});

}  // namespace
}  // namespace opinfer::cli
