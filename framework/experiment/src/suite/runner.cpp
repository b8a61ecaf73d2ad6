#include <fmt/format.h>
#include <malloc.h>

#include <algorithm>
#include <atomic>
#include <fstream>
#include <mutex>
#include <tuple>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/suite.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/results.hpp"
#include "results/files.hpp"
#include "results/journal.hpp"

namespace opinfer {
namespace {

// Linux keeps the high-water mark of a process's memory, and lets the process reset it.
void reset_peak_memory() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << 5;
}

void record_peak_memory(Scores& scores) {
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kilobytes = 0;
    if (word == "VmHWM:" && status >> kilobytes) {
      scores.metrics[std::string(metric::kPeakMegabytes)] = kilobytes / 1024;
    }
  }
}

// Successive runs mostly share their problem, so the last one is kept.
class ProblemCache {
 public:
  std::shared_ptr<const Problem> get(const RunRow& row, const Configuration& configuration,
                                     const Registry& registry) {
    const Key key(row.point, configuration.files.empty() ? row.repeat : 0,
                  configuration.table.scale);
    {
      const std::lock_guard lock(mutex_);
      if (problem_ && key == key_) return problem_;
    }
    auto problem = std::make_shared<const Problem>(make_problem(configuration, registry));
    const std::lock_guard lock(mutex_);
    key_ = key;
    return problem_ = problem;
  }

 private:
  using Key = std::tuple<int, int, Scaling>;

  std::mutex mutex_;
  Key key_;
  std::shared_ptr<const Problem> problem_;
};

class SuiteRunner {
 public:
  SuiteRunner(const Experiment& experiment, const suite::Record& record,
              const std::filesystem::path& folder, const SuiteMonitor& monitor)
      : experiment_(experiment),
        record_(record),
        folder_(folder),
        monitor_(monitor),
        found_(record.plan.planned_runs()) {
    progress_.due = record.shard.runs(record.plan);
    suite::read_journal(folder, record, [&](const RunRow& row) {
      found_[row.run] = true;
      ++progress_.found;
    });
  }

  const SuiteProgress& progress() const { return progress_; }

  // Each worker takes the next run when it is free, and one without a run helps the others.
  void run_all() {
    constexpr int kMostWorkers = 1024;
    monitor_.progress(progress_.found, progress_.due);
    std::atomic<int> next = 0;
    parallel_for(experiment_.common().one_at_a_time ? 1 : kMostWorkers, [&](int /*worker*/) {
      for (int run = next++; run < found_.size() && !should_stop(); run = next++) {
        if (found_[run] || !record_.shard.owns(run, record_.plan)) continue;
        try {
          if (const std::optional<RunRow> row = make_run(run)) store(*row);
        } catch (...) {
          broken_ = true;
          throw;
        }
      }
    });
  }

 private:
  bool should_stop() const { return broken_ || monitor_.each_run.interrupted(); }

  // Empty where the run was told to stop: its result would differ from an unbroken run's.
  std::optional<RunRow> make_run(int run) {
    RunRow row = suite::planned_row(run, record_.plan);
    const bool is_only_run = experiment_.runs() == 1;
    Configuration configuration = experiment_.at(row.point);
    row.seed = configuration.seed = repeat_seed(configuration.seed, row.repeat);
    configuration.held_out =
        configuration.held_out.value_or(is_only_run || !configuration.files.empty());

    std::atomic<bool> stopped = false;
    const Monitor monitor{[&] { return should_stop() && (stopped = true); },
                          monitor_.each_run.progress};
    if (configuration.one_at_a_time) reset_peak_memory();
    try {
      configuration = with_default_scale(configuration, experiment_.registry(), row.strategy);
      const auto problem = problems_.get(row, configuration, experiment_.registry());
      Solution solution =
          solve(*problem, configuration, experiment_.registry(), row.strategy, monitor);
      if (is_only_run) save_results(folder_, solution.stored, problem->data.panel);
      row.status = solution.stored.estimate.finished ? RunStatus::kOk : RunStatus::kUnfinished;
      row.scores = std::move(solution.scores);
      if (configuration.one_at_a_time) record_peak_memory(row.scores);
    } catch (const WriteError&) {
      throw;
    } catch (const std::exception& error) {
      row.status = RunStatus::kFailed;
      row.error = error.what();
    }
    return stopped ? std::nullopt : std::optional(row);
  }

  void store(const RunRow& row) {
    const std::lock_guard lock(mutex_);
    append_file(folder_ / suite::kJournalFile, suite::journal_line(row));
    ++progress_.made;
    monitor_.progress(progress_.found + progress_.made, progress_.due);
  }

  const Experiment& experiment_;
  const suite::Record& record_;
  const std::filesystem::path& folder_;
  const SuiteMonitor& monitor_;
  std::vector<bool> found_;
  ProblemCache problems_;
  std::atomic<bool> broken_ = false;
  std::mutex mutex_;  // Of the journal and the progress.
  SuiteProgress progress_;
};

void check_same_experiment(const std::filesystem::path& folder, const suite::Record& record) {
  const suite::Record earlier = suite::load_record(folder);
  const std::string changes = suite::differences(earlier, record);
  if (!changes.empty()) {
    throw InputError(
        fmt::format("{} holds the results of another configuration ({}); choose "
                    "another --out, or replace them with --force",
                    folder.string(), changes));
  }
  if (earlier.shard != record.shard) {
    throw InputError(
        fmt::format("{} holds shard {}, not {}; give each shard an --out of its own, "
                    "and join them with 'opinfer merge'",
                    folder.string(), earlier.shard.text(), record.shard.text()));
  }
}

// Leaves the folder with this experiment's record and nothing of another's.
suite::Record prepare_folder(const Experiment& experiment, const OutputFolder& folder,
                             const SuiteMonitor& monitor) {
  const bool force = experiment.common().force;
  const bool resumes = !force && holds_suite_results(folder.path());
  std::vector<std::string> files = suite::suite_files();
  if (experiment.runs() == 1)
    files.insert(files.end(), result_files().begin(), result_files().end());
  if (!force && !resumes) folder.refuse_earlier_result(files);
  for (const std::string& line : validate(experiment)) monitor.note(line);

  suite::Record record = suite::record_of(experiment);
  if (resumes) {
    check_same_experiment(folder.path(), record);
  } else {
    for (int point = 0; point < experiment.points().size(); ++point) {
      folder.protect_inputs(experiment.at(point), files);
    }
    folder.clear();
    for (const std::string& file : files) std::filesystem::remove(folder.path() / file);
  }
  if (!exists(folder.path() / suite::kResolvedFile)) suite::save_record(folder.path(), record);
  return record;
}

}  // namespace

std::uint64_t repeat_seed(std::uint64_t seed, int repeat) {
  // 48 bits pass through a spreadsheet unharmed.
  return repeat == 0 ? seed : Random(seed).fork(repeat)() >> 16;
}

SuiteProgress run_suite(const Experiment& experiment, const OutputFolder& folder,
                        const SuiteMonitor& monitor) {
  const suite::Record record = prepare_folder(experiment, folder, monitor);
  SuiteRunner runner(experiment, record, folder.path(), monitor);
  try {
    if (!runner.progress().complete()) {
      // Tables exist only while they agree with the journal.
      for (const std::string& file : suite::table_files()) remove(folder.path() / file);
      remove(folder.path() / suite::kReportFile);
      suite::mend_journal(folder.path());
      runner.run_all();
    }
    suite::write_tables(folder.path(), suite::results_of(folder.path(), record));
  } catch (const WriteError& error) {
    const SuiteProgress& progress = runner.progress();
    throw WriteError(fmt::format("{}. {} of {} runs are stored; the same command{} resumes",
                                 error.what(), progress.found + progress.made, progress.due,
                                 experiment.common().force ? " without --force" : ""));
  }
  return runner.progress();
}

}  // namespace opinfer
