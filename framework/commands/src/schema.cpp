#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/experiment/setting.hpp"

namespace opinfer::cli {
namespace {

int print_schema(const Arguments& arguments) {
  const std::string schema = experiment_schema(Registry::standard(arguments.plugin_folders()));
  console().takes_results() ? console().give("schema.json", schema) : say(schema);
  return kExitDone;
}

const bool kSchemaAdded = add_command(
    {.name = "schema",
     .summary = "Print a JSON Schema of experiment files, for editors",
     .details = "It includes the options of all loaded plugins. An editor with the YAML language "
                "server uses it for a file whose first line is\n"
                "# yaml-language-server: $schema=experiment.schema.json",
     .examples = {"opinfer schema > experiment.schema.json",
                  "opinfer schema --plugin-dir my_rule/build > experiment.schema.json"},
     .run = print_schema});

}  // namespace
}  // namespace opinfer::cli
