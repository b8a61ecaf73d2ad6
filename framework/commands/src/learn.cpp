#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "opinfer/commands/console.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/report/prediction_report.hpp"
#include "opinfer/report/report.hpp"
#include "shared/model_summary.hpp"
#include "shared/setting_flags.hpp"
#include "shared/study_command.hpp"

namespace opinfer::cli {
namespace {

using Clock = std::chrono::steady_clock;

std::vector<Flag> learn_flags() {
  return setting_flags({"out", "strategies", "rules", "directed", "undirected", "truth",
                        "time_budget", "held_out", "report", "force", "data.", "study.", "known.",
                        "graph_files."});
}

// About how long the files and the report take, on a slow processor.
double seconds_to_write(const Panel& panel, bool report) {
  constexpr double kPerAgent = 3e-4;
  constexpr double kPerOpinion = 1e-6;
  constexpr double kPerDrawnAgent = 1.5e-3;
  constexpr int kMostDrawn = 800;  // Beyond that the network's layout takes no longer.
  double steps = 0;
  for (const Trajectory& trajectory : panel.trajectories) steps += trajectory.states.size();
  return panel.size() * (kPerAgent + kPerOpinion * steps) +
         (report ? kPerDrawnAgent * std::min(panel.size(), kMostDrawn) : 0);
}

Solution solve_with_progress(const Problem& problem, Configuration configuration,
                             const Registry& registry, const std::string& strategy,
                             Clock::time_point start) {
  if (configuration.time_budget) {  // It is for the whole command.
    const std::chrono::duration<double> spent = Clock::now() - start;
    const double to_write = seconds_to_write(problem.data.panel, configuration.report);
    configuration.time_budget =
        std::max(*configuration.time_budget - spent.count() - to_write, 0.0);
  }
  Progress progress;
  const Monitor monitor = progress.monitor();
  Solution solution;
  catch_interrupts();
  with_threads(configuration.threads,
               [&] { solution = solve(problem, configuration, registry, strategy, monitor); });
  return solution;
}

int learn(const Arguments& arguments) {
  const Clock::time_point start = Clock::now();
  const Experiment experiment = experiment_of(arguments, learn_flags());
  if (is_study(experiment.common().table)) return run_study(experiment);
  if (experiment.runs() > 1) {
    throw InputError(
        "'learn' makes one model; for several strategies, repeats or a sweep, put the "
        "data file in an experiment and use 'opinfer run'");
  }
  const std::vector<std::string>& named = experiment.common().strategies;
  const std::string strategy = named.empty() ? "" : named[0];
  const Configuration configuration =
      with_default_scale(experiment.common(), experiment.registry(), strategy);
  const StrategyInfo info = load_strategy(configuration, experiment.registry(), strategy).info;
  const OutputFolder folder(configuration.out);
  folder.protect_inputs(configuration, result_files());
  if (!configuration.force) folder.refuse_earlier_result(result_files());

  const Problem problem = make_problem(configuration, experiment.registry());
  say(fmt::format("Read {}.", describe(problem.data.summary)));
  for (const std::string& line : problem.notes) say(line + ".");
  // A slip in the data is worth knowing of before a long search.
  for (const Warning& warning : problem.data.warnings) warn(warning.message);
  const Results results{
      solve_with_progress(problem, configuration, experiment.registry(), strategy, start).stored,
      problem.data.panel};

  folder.clear_for_model();
  save_results(folder.path(), results.stored, problem.data.panel);
  say_model(results.stored, info, problem.truth, problem.data.warnings);
  give_stored(folder.path());
  if (exists(folder.path() / prediction_files().front())) {
    warn("The prediction in this folder is of an earlier model; run 'opinfer predict' again.");
  }
  if (configuration.report) write_model_report(folder.path(), experiment.registry(), results);
  say(fmt::format("Wrote the model{} to {}", configuration.report ? " and report.html" : "",
                  folder.path().string()));
  return interrupted() ? kExitFailed : kExitDone;
}

const bool kLearnAdded = add_command(
    {.name = "learn",
     .summary = "Learn the network and each agent's rule from a table of opinions",
     .details = "The plain table has the header time,NAME,NAME,... and a row for each step. The "
                "--out folder gets model.json, agents.csv, edges.csv, network.graphml and "
                "report.html. With --group or --condition it gets a whole study: study.json, a "
                "report that compares the conditions, and a model for each group. Ctrl-C keeps the "
                "best model so far, marked as unfinished.",
     .flags = learn_flags(),
     .examples =
         {"opinfer learn opinions.csv --out learned",
          "opinfer learn survey.csv --time wave --agent id --opinion score --out learned",
          "opinfer learn study.csv --group session --condition arm --trajectory task --out study",
          "opinfer learn opinions.csv --possible-edges friends.graphml --out learned",
          "opinfer learn opinions.csv --truth truth/model.json --time-budget 60 --out learned"},
     .run = learn});

}  // namespace
}  // namespace opinfer::cli
