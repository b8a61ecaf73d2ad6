#include "opinfer/report/report.hpp"

#include <fmt/format.h>

#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/experiment/results.hpp"
#include "opinfer/report/study_report.hpp"

namespace opinfer::cli {
namespace {

int redraw_report(const Arguments& arguments) {
  std::filesystem::path path = arguments.text("DIR");
  if (path.filename() == "model.json" || path.filename() == "study.json") {
    path = absolute(path).parent_path();
  }
  const bool has_model = exists(path / "model.json");
  if (!has_model && !holds_study(path) && !holds_suite_results(path)) {
    throw InputError(
        fmt::format("{} holds no results; name the --out folder of 'opinfer learn', "
                    "'run' or 'merge'",
                    path.string()));
  }
  if ((has_model || holds_study(path)) && arguments.has("--compare")) {
    throw InputError(fmt::format("--compare is for a suite, but {} holds {}", path.string(),
                                 has_model ? "one model" : "a study"));
  }

  if (arguments.has("--group") || arguments.has("--condition")) {
    path /= group_path(find_group(load_stored_study(path), arguments.text("--group"),
                                  arguments.text("--condition")));
  }

  const OutputFolder folder(path);
  if (exists(path / "model.json")) {
    write_model_report(path, Registry::standard(arguments.plugin_folders()));
  } else if (holds_study(path)) {
    write_study_report(path, Registry::standard(arguments.plugin_folders()));
  } else {
    SuiteResults results = load_suite_results(path);
    if (arguments.has("--compare")) results.groups.clear();
    for (const std::string& names : arguments.texts("--compare")) {
      results.groups.push_back(parse_strategy_group(names, results.strategies, "--compare"));
    }
    write_suite_report(path, results);
  }
  say(fmt::format("Wrote {}, and its figures to {}", (path / "report.html").string(),
                  (path / "figures").string()));
  return kExitDone;
}

const bool kReportAdded = add_command(
    {.name = "report",
     .summary = "Draw report.html and its SVG figures again from stored results",
     .details =
         "It replaces the earlier drawing and changes no result. It also draws a shard, or a "
         "suite that was interrupted, and marks it as incomplete.",
     .flags = {{.name = "DIR", .help = "The --out folder of learn, run or merge", .required = true},
               {.name = "--compare",
                .value = "A,B",
                .help = "Also show these strategies on their own, each paired with the first; this "
                        "replaces the experiment's 'compare'",
                .repeatable = true},
               {"--group", "NAME", "Draw only this group of a study"},
               {"--condition", "NAME", "Its condition, where it met several; by default the last"}},
     .examples = {"opinfer report learned", "opinfer report results --compare first,second"},
     .run = redraw_report});

}  // namespace
}  // namespace opinfer::cli
