#include "suite_summary.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "opinfer/commands/command.hpp"
#include "opinfer/commands/console.hpp"
#include "opinfer/experiment/summary.hpp"
#include "study_command.hpp"

namespace opinfer::cli {
namespace {

struct SummaryColumn {
  std::string_view metric;
  const char* heading;
  bool is_share = false;  // A share is given as a mean with its interval, all else as a median.
};

constexpr std::array kSummaryColumns = {SummaryColumn{metric::kF1, "edge F1", true},
                                        SummaryColumn{metric::kRuleAccuracy, "rule accuracy", true},
                                        SummaryColumn{metric::kInfluenceFound, "p <= 0.05", true},
                                        SummaryColumn{metric::kPredictionRmse, "RMSE"},
                                        SummaryColumn{metric::kHeldOutRmse, "held-out RMSE"},
                                        SummaryColumn{metric::kNobodyMovesRmse, "nobody moves"},
                                        SummaryColumn{metric::kTowardsMeanRmse, "towards mean"},
                                        SummaryColumn{metric::kHeldOutLogLoss, "log loss"},
                                        SummaryColumn{metric::kSeconds, "seconds"},
                                        SummaryColumn{metric::kPeakMegabytes, "peak MB"}};

std::string summary_cell(const GroupSummary& group, const SummaryColumn& column) {
  const auto found = group.metrics.find(column.metric);
  if (found == group.metrics.end()) return "-";
  const Statistic& value = found->second;
  if (!column.is_share) return fmt::format("{:.{}g}", value.median, value.median < 999 ? 3 : 5);
  if (!value.interval) return fmt::format("{:.3f}", value.mean);
  return fmt::format("{:.3f} ±{:.3f}", value.mean, value.interval->high - value.mean);
}

void say_groups(const SuiteResults& results, const std::vector<GroupSummary>& groups) {
  constexpr std::size_t kMostRows = 60;
  std::vector<SummaryColumn> columns;
  for (const SummaryColumn& column : kSummaryColumns) {
    const auto has = [&](const GroupSummary& group) {
      return group.metrics.contains(column.metric);
    };
    if (std::ranges::any_of(groups, has)) columns.push_back(column);
  }
  std::vector<std::vector<std::string>> rows(1);
  for (const std::string& path : results.swept) rows[0].push_back(path.substr(path.rfind('.') + 1));
  rows[0].insert(rows[0].end(), {"strategy", "runs"});
  for (const SummaryColumn& column : columns) rows[0].emplace_back(column.heading);
  for (std::size_t k = 0; k < std::min(groups.size(), kMostRows); ++k) {
    std::vector<std::string>& row = rows.emplace_back(results.points[groups[k].point]);
    row.insert(row.end(), {groups[k].strategy, std::to_string(groups[k].runs - groups[k].failed)});
    for (const SummaryColumn& column : columns) row.push_back(summary_cell(groups[k], column));
  }
  say_table(rows);
  if (groups.size() > kMostRows)
    say(fmt::format("  and {} more in summary.csv", groups.size() - kMostRows));
  say("F1, accuracy and shares are means with 95% intervals; the other figures are medians.");
}

void say_calibration(const SuiteResults& results, const std::vector<GroupSummary>& groups) {
  for (const std::string& strategy : results.strategies) {
    Calibration pooled;
    for (const GroupSummary& group : groups) {
      if (group.strategy == strategy && group.calibration) pooled += *group.calibration;
    }
    if (pooled == Calibration{}) continue;
    const std::optional<double> precision = pooled.confident_precision();
    say(fmt::format(
        "{}, over all runs: expected calibration error {:.3f}{}.", strategy,
        pooled.expected_error(),
        precision ? fmt::format("; {:.1f}% of edges given 0.9 or more are real", 100 * *precision)
                  : ""));
  }
}

void say_influence(const SuiteResults& results) {
  for (const std::string& strategy : results.strategies) {
    int tested = 0;
    double found = 0;
    double linked = 0;
    for (const RunRow& row : results.rows) {
      const ByName<double>& metrics = row.scores.metrics;
      const auto verdict = metrics.find(metric::kInfluenceFound);
      const auto pairs = metrics.find(metric::kPairsLinked);
      if (row.strategy != strategy || verdict == metrics.end() || pairs == metrics.end()) continue;
      ++tested;
      found += verdict->second;
      linked += pairs->second;
    }
    if (tested == 0) continue;
    say(fmt::format(
        "{}: influence found (p <= 0.05) in {} of {} ({:.1f}%); {:.2f}% of pairs linked.", strategy,
        found, counted(tested, "run"), 100 * found / tested, 100 * linked / tested));
  }
}

}  // namespace

std::string validated(const Experiment& experiment) {
  if (is_study(experiment.common().table)) {
    check_study(experiment);
    return fmt::format("{} is valid: 1 study", experiment.file().string());
  }
  for (const std::string& line : validate(experiment)) note(line);
  const Configuration& common = experiment.common();
  return fmt::format("{} is valid: {} x {} x {} = {}", experiment.file().string(),
                     counted(experiment.points().size(), "point"),
                     counted(common.repeats, "repeat"),
                     counted(common.strategies.size(), "strategy", "strategies"),
                     counted(experiment.runs(), "run"));
}

int say_suite(const SuiteResults& results) {
  if (results.rows.empty()) return kExitDone;
  const std::size_t failed = std::ranges::count(results.rows, RunStatus::kFailed, &RunRow::status);
  const std::size_t cut = std::ranges::count(results.rows, RunStatus::kUnfinished, &RunRow::status);
  if (failed < results.rows.size()) {
    const SuiteSummary summary = summarise(results);
    say_groups(results, summary.groups);
    say_calibration(results, summary.groups);
    say_influence(results);
  }
  if (cut > 0) warn(fmt::format("the time budget cut {} short", counted(cut, "run")));
  if (failed == 0) return kExitDone;

  const RunRow& first = *std::ranges::find(results.rows, RunStatus::kFailed, &RunRow::status);
  const std::string text =
      fmt::format("{} of {} failed (see results.csv); run {}, with {}: {}", failed,
                  counted(results.rows.size(), "run"), first.run, first.strategy, first.error);
  failed < results.rows.size() ? warn(text) : complain(text);
  return failed < results.rows.size() ? kExitDone : kExitFailed;
}

}  // namespace opinfer::cli
