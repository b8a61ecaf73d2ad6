#include "opinfer/commands/console.hpp"
#include "shared/setting_flags.hpp"
#include "shared/suite_summary.hpp"

namespace opinfer::cli {
namespace {

std::vector<Flag> validate_flags() {
  std::vector<Flag> flags = setting_flags({});
  flags.insert(flags.begin(),
               {{.name = "EXPERIMENT", .help = "YAML files", .required = true, .repeatable = true},
                {"--resolved", "", "Print the experiment with every default stated"}});
  return flags;
}

int validate_files(const Arguments& arguments) {
  for (const std::string& file : arguments.texts("EXPERIMENT")) {
    const Experiment experiment = experiment_of(arguments, validate_flags(), file);
    const std::string verdict = validated(experiment);
    say(arguments.has("--resolved") ? experiment.resolved_yaml() : verdict);
  }
  return kExitDone;
}

const bool kValidateAdded = add_command(
    {.name = "validate",
     .summary = "Check experiment files without running them",
     .details = "It checks every key and value, loads the plugins, reads the data and graph files, "
                "and generates the first instance of every point of the sweep.",
     .flags = validate_flags(),
     .examples = {"opinfer validate configs/*.yaml",
                  "opinfer validate configs/example.yaml --resolved"},
     .run = validate_files});

}  // namespace
}  // namespace opinfer::cli
