#include <algorithm>
#include <set>

#include "files.hpp"
#include "journal.hpp"
#include "opinfer/experiment/summary.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/output.hpp"

namespace opinfer::suite {
namespace {

// A table whose rows start with the swept settings.
class SweepTable {
 public:
  SweepTable(const SuiteResults& results, const std::vector<std::string>& columns)
      : results_(results) {
    for (const std::string& path : results.swept) csv_.text(path == "seed" ? "suite_seed" : path);
    for (const std::string& column : columns) csv_.text(column);
    csv_.end_row();
  }

  CsvWriter& row(int point) {
    for (const std::string& value : results_.points[point]) csv_.text(value);
    return csv_;
  }
  const std::string& str() const { return csv_.str(); }

 private:
  const SuiteResults& results_;
  CsvWriter csv_;
};

// The usual columns are always there, so that scripts can rely on them.
std::vector<std::string> metric_columns(const SuiteResults& results) {
  using namespace metric;
  std::vector<std::string> columns;
  for (const std::string_view name :
       {kSeconds, kTpr, kFpr, kPrecision, kF1, kAuc, kSignAccuracy, kRuleAccuracy, kParameterError,
        kWeightError, kPredictionRmse, kCalibrationError, kConfidentPrecision, kHeldOutRmse,
        kNobodyMovesRmse, kTowardsMeanRmse, kEdges, kWarnings}) {
    columns.emplace_back(name);
  }
  for (const std::string& rule : results.rules)
    columns.push_back(std::string(kRuleAccuracyOf) + rule);
  std::set<std::string> others;
  for (const RunRow& row : results.rows) {
    for (const auto& [name, value] : row.scores.metrics) others.insert(name);
  }
  for (const std::string& name : columns) others.erase(name);
  columns.insert(columns.end(), others.begin(), others.end());
  return columns;
}

std::string runs_table(const SuiteResults& results, const std::vector<std::string>& metrics) {
  std::vector<std::string> columns = {"repeat", "strategy", "run", "seed", "status"};
  columns.insert(columns.end(), metrics.begin(), metrics.end());
  columns.emplace_back("error");
  SweepTable table(results, columns);
  for (const RunRow& run : results.rows) {
    CsvWriter& row = table.row(run.point).integer(run.repeat).text(run.strategy).integer(run.run);
    row.text(std::to_string(run.seed)).text(status_name(run.status));
    for (const std::string& name : metrics) {
      const auto found = run.scores.metrics.find(name);
      row.number(found == run.scores.metrics.end() ? kMissing : found->second);
    }
    row.text(run.error).end_row();
  }
  return table.str();
}

CsvWriter& add_statistic(CsvWriter& row, const Statistic& statistic) {
  const Range interval = statistic.interval.value_or(Range{kMissing, kMissing});
  row.integer(statistic.count).number(statistic.mean);
  return row.number(interval.low).number(interval.high).number(statistic.median);
}

std::string summary_table(const SuiteResults& results, const SuiteSummary& summary,
                          const std::vector<std::string>& metrics) {
  SweepTable table(results, {"strategy", "runs", "failed", "metric", "count", "mean", "ci_low",
                             "ci_high", "median"});
  for (const GroupSummary& group : summary.groups) {
    const auto add = [&](const std::string& name, const Statistic& statistic) {
      CsvWriter& row = table.row(group.point).text(group.strategy).integer(group.runs);
      add_statistic(row.integer(group.failed).text(name), statistic).end_row();
    };
    if (group.metrics.empty()) add("", {0, kMissing, kMissing});
    for (const std::string& name : metrics) {
      if (group.metrics.contains(name)) add(name, group.metrics.at(name));
    }
    if (!group.calibration) continue;
    const int pooled = group.runs - group.failed;
    add("pooled_calibration_error", {pooled, group.calibration->expected_error(), kMissing});
    if (const auto precision = group.calibration->confident_precision()) {
      add("pooled_confident_precision", {pooled, *precision, kMissing});
    }
  }
  return table.str();
}

std::string comparisons_table(const SuiteResults& results, const SuiteSummary& summary) {
  SweepTable table(results,
                   {"first", "second", "metric", "count", "mean_difference", "ci_low", "ci_high",
                    "median_difference", "first_higher", "second_higher", "p_value"});
  for (const PairedComparison& pair : summary.comparisons) {
    CsvWriter& row = table.row(pair.point).text(pair.first).text(pair.second).text(pair.metric);
    add_statistic(row, pair.difference).integer(pair.first_higher).integer(pair.second_higher);
    row.number(pair.p_value).end_row();
  }
  return table.str();
}

std::string calibration_table(const SuiteResults& results, const SuiteSummary& summary) {
  SweepTable table(results, {"strategy", "low", "high", "pairs", "real", "mean_probability"});
  for (const GroupSummary& group : summary.groups) {
    if (!group.calibration) continue;
    const auto& bins = group.calibration->bins;
    for (int k = 0; k < bins.size(); ++k) {
      CsvWriter& row = table.row(group.point).text(group.strategy);
      row.number(1.0 * k / bins.size()).number((k + 1.0) / bins.size());
      row.integer(bins[k].pairs).integer(bins[k].real);
      row.number(bins[k].pairs > 0 ? bins[k].probability_sum / bins[k].pairs : kMissing).end_row();
    }
  }
  return table.str();
}

}  // namespace

void write_tables(const std::filesystem::path& folder, const SuiteResults& results) {
  const SuiteSummary summary = summarise(results);
  const std::vector<std::string> metrics = metric_columns(results);
  const auto write = [&](const char* file, const std::string& content) {
    if (!exists(folder / file)) write_file(folder / file, content);
  };
  write("results.csv", runs_table(results, metrics));
  write("summary.csv", summary_table(results, summary, metrics));
  write("comparisons.csv", comparisons_table(results, summary));
  write("calibration.csv", calibration_table(results, summary));
}

}  // namespace opinfer::suite
