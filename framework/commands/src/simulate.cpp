#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/results.hpp"
#include "shared/model_summary.hpp"
#include "shared/setting_flags.hpp"

namespace opinfer::cli {
namespace {

constexpr const char* kOpinionsFile = "opinions.csv";

std::vector<Flag> simulate_flags() {
  std::vector<Flag> flags =
      setting_flags({"out", "rules", "only_cases", "force", "generate.", "graph_files."});
  flags.insert(flags.begin(),
               {.name = "EXPERIMENT", .help = "A YAML file, of which the first repeat is made"});
  return flags;
}

void check_one_instance(const Experiment& experiment) {
  if (!experiment.common().files.empty()) {
    throw InputError("this experiment reads its data from a file, so there is nothing to simulate");
  }
  if (experiment.points().size() == 1) return;
  std::string remedy;
  for (int k = 0; k < experiment.swept().size(); ++k) {
    const std::string& path = experiment.swept()[k];
    remedy += fmt::format(" {}{}", path == "case" ? "--case " : fmt::format("--set {}=", path),
                          experiment.points()[0][k]);
  }
  throw InputError("'simulate' makes one instance, but this is a sweep; choose one, as with" +
                   remedy);
}

bool is_symmetric(const Network& network) {
  std::set<std::pair<int, int>> pairs;
  for (const Edge& edge : network.edges) pairs.emplace(edge.source, edge.target);
  return std::ranges::all_of(network.edges, [&](const Edge& edge) {
    return pairs.contains({edge.target, edge.source});
  });
}

int simulate(const Arguments& arguments) {
  const Experiment experiment =
      experiment_of(arguments, simulate_flags(), arguments.text("EXPERIMENT"));
  check_one_instance(experiment);
  const Configuration& configuration = experiment.common();
  const OutputFolder folder(configuration.out);
  std::vector<std::string> files = result_files();
  files.emplace_back(kOpinionsFile);
  folder.protect_inputs(configuration, files);
  if (!configuration.force) folder.refuse_earlier_result(files);

  const Problem problem = make_problem(configuration, experiment.registry());
  if (!problem.truth || !(problem.whole || problem.truth->dynamics)) {
    throw std::logic_error("no model was generated");
  }
  // Hidden agents stay in the files, without opinions, so that the truth is whole.
  const Panel& panel = problem.whole ? problem.whole->panel : problem.data.panel;
  StoredModel truth{
      .estimate = {problem.whole ? problem.whole->model : problem.truth->dynamics->model()},
      .rule_options = configuration.rule_options,
      .seed = configuration.seed,
      .directed = !is_symmetric(problem.truth->network),
      .data = problem.data.summary,
      .variables = variables_of(panel)};
  for (const LoadedRule& rule : population_rules(configuration, experiment.registry())) {
    truth.rules.push_back(rule.info.name);
    // With the defaults, so that the model keeps its meaning if they change.
    const Options defaults(rule.info.options, {});
    for (const auto& [name, value] : defaults.values()) {
      truth.rule_options[rule.info.name].try_emplace(name, option_text(value));
    }
  }
  folder.clear_for_model();
  write_panel(folder.path() / kOpinionsFile, panel);
  save_results(folder.path(), truth, panel);
  give_stored(folder.path());
  if (console().takes_results()) console().give(kOpinionsFile, panel_csv(panel));

  for (const std::string& line : problem.notes) say(line + ".");
  for (const Warning& warning : problem.data.warnings) warn(warning.message);
  say(fmt::format("Generated {}.", describe(problem.data.summary)));
  say(wrapped(fmt::format("The truth has {}.", describe_model(truth.estimate.model))));
  say(fmt::format("Wrote {}, and the true model.json and network.graphml, to {}", kOpinionsFile,
                  folder.path().string()));
  if (const std::string flags = table_flags(panel_csv_options(panel)); !flags.empty()) {
    say(fmt::format("Read it with {}", flags));
  }
  return kExitDone;
}

const bool kSimulateAdded = add_command(
    {.name = "simulate",
     .summary = "Generate opinions from a random model, and save the truth beside them",
     .details =
         "The defaults give 20 agents on a connected random graph, with equal shares of the "
         "rules. 'opinfer list' shows what each rule draws; --set ranges.RULE.NAME=LOW..HIGH "
         "changes that, and --set shares.RULE=N the shares.",
     .flags = simulate_flags(),
     .examples =
         {"opinfer simulate --out demo",
          "opinfer simulate --agents 50 --graph small_world --decimals 2 --seed 7 --out demo",
          "opinfer simulate --graph friends.gml --trajectories 3 --out demo",
          "opinfer simulate configs/example.yaml --out demo"},
     .run = simulate});

}  // namespace
}  // namespace opinfer::cli
