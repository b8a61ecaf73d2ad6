#include <fmt/format.h>

#include "opinfer/commands/console.hpp"
#include "opinfer/experiment/suite.hpp"
#include "opinfer/report/report.hpp"
#include "shared/setting_flags.hpp"
#include "shared/suite_summary.hpp"

namespace opinfer::cli {
namespace {

std::vector<Flag> merge_flags() {
  std::vector<Flag> flags = setting_flags({"out", "report", "force"});
  std::erase_if(flags, [](const Flag& flag) { return flag.name == "--set"; });
  flags.insert(flags.begin(), {.name = "SHARD",
                               .help = "The folder of a shard, or a folder of such folders",
                               .required = true,
                               .repeatable = true});
  return flags;
}

int merge(const Arguments& arguments) {
  const std::vector<std::string> shards = arguments.texts("SHARD");
  const OutputFolder folder(arguments.text("--out"));
  merge_shards({shards.begin(), shards.end()}, folder, arguments.has("--force"));
  const SuiteResults results = load_suite_results(folder.path());
  const int status = say_suite(results);
  give_stored(folder.path());
  if (!arguments.has("--no-report")) write_suite_report(folder.path());
  say(fmt::format("Merged {} into {}", counted(results.rows.size(), "run"),
                  folder.path().string()));
  return status;
}

const bool kMergeAdded = add_command(
    {.name = "merge",
     .summary = "Join the shards of an experiment into the results of one unbroken run",
     .details =
         "It names every shard that is missing, repeated or unfinished, and refuses shards of "
         "different experiments.",
     .flags = merge_flags(),
     .examples = {"opinfer merge shards/1 shards/2 --out results",
                  "opinfer merge shards --out results"},
     .run = merge});

}  // namespace
}  // namespace opinfer::cli
