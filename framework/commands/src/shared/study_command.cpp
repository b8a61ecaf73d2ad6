#include "study_command.hpp"

#include <fmt/format.h>

#include <set>

#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/commands/help.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/report/study_report.hpp"
#include "opinfer/study/study.hpp"

namespace opinfer::cli {
namespace {

Configuration study_configuration(const Experiment& experiment) {
  const std::vector<std::string>& named = experiment.common().strategies;
  return with_default_scale(experiment.common(), experiment.registry(),
                            named.empty() ? "" : named[0]);
}

StudyData read_whole_study(const Experiment& experiment) {
  const Configuration configuration = study_configuration(experiment);
  if (experiment.runs() > 1 || !configuration.shard.empty()) {
    throw InputError(
        "a study (--group or --condition) is one run with one strategy; drop the sweep, repeats "
        "and shards, or choose one group with --where");
  }
  if (configuration.files.empty()) throw InputError("a study needs its table under 'data.files'");
  StudyData data = read_study(configuration.files, configuration.table);
  std::set<std::string> conditions;
  std::size_t agents = 0;
  std::size_t trajectories = 0;
  for (const StudyGroup& group : data.study.groups) {
    agents += group.panel.agents.size();
    trajectories += group.panel.trajectories.size();
    for (const Trajectory& one : group.panel.trajectories) conditions.insert(one.condition);
  }
  say(fmt::format("Read {} under {}, with {} and {} in all.",
                  counted(data.study.groups.size(), "group"),
                  counted(conditions.size(), "condition"), counted(agents, "agent"),
                  counted(trajectories, "trajectory", "trajectories")));
  const std::string scale = describe(data.scale, configuration.table.scale);
  if (!scale.empty()) say(wrapped(fmt::format("Scale: {}.", scale)));
  // A slip in the data is worth knowing of before a long search.
  for (const StudyData::Notes& notes : data.notes) {
    for (const Warning& warning : notes.warnings) {
      if (warning.code == "far_time") warn(warning.message);
    }
  }
  return data;
}

void warn_of_unusable(const std::vector<UnusableGroup>& groups) {
  for (const UnusableGroup& group : groups) {
    warn(fmt::format("Group '{}' is left out: {}", printable(group.name), group.reason));
  }
}

void say_study(const StoredStudy& study) {
  constexpr std::size_t kMostListed = 20;
  say();
  for (std::size_t c = 0; c < std::min(study.conditions.size(), kMostListed); ++c) {
    const ConditionResult& condition = study.conditions[c];
    say(wrapped(fmt::format("{}: {}", printable(condition.name), verdict(condition.influence)), 2));
  }
  for (auto rows : {condition_rows(study), difference_rows(study)}) {
    const std::size_t count = rows.size() - 1;
    if (count == 0) continue;
    rows.resize(std::min(count, kMostListed) + 1);
    for (auto& row : rows) row[0] = printable(row[0], 40);
    say();
    say_table(rows);
    if (count > kMostListed) say(fmt::format("  and {} more", count - kMostListed));
  }
  say();
  say(wrapped("Intervals are 90%. " + describe_weight(study)));
  warn_of_unusable(study.unusable);
  for (const Warning& warning : study.warnings) warn(warning.message);
  if (!study.finished) warn("An interrupt or the time budget cut some groups' searches short.");
}

}  // namespace

void check_study(const Experiment& experiment) {
  warn_of_unusable(read_whole_study(experiment).unusable);
}

int run_study(const Experiment& experiment) {
  const Configuration configuration = study_configuration(experiment);
  const OutputFolder folder(configuration.out);
  folder.protect_inputs(configuration, study_files());
  if (!configuration.force) {
    folder.refuse_earlier_result(study_files());
    folder.refuse_earlier_result({"groups"});
  }
  const StudyData data = read_whole_study(experiment);

  StudyResults results;
  catch_interrupts();
  with_threads(configuration.threads, [&] {
    Progress progress;
    results = learn_study(data, configuration, experiment.registry(), progress.monitor());
    folder.clear();
    save_study(folder.path(), results);
    if (configuration.report) write_study_report(folder.path(), experiment.registry(), results);
  });
  say_study(results.stored);
  give_stored(folder.path());
  say(fmt::format("Wrote study.json, the tables{} and each group's model to {}",
                  configuration.report ? ", report.html" : "", folder.path().string()));
  return interrupted() ? kExitFailed : kExitDone;
}

}  // namespace opinfer::cli
