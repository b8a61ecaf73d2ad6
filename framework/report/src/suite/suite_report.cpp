#include <fmt/format.h>

#include <algorithm>

#include "draw/page.hpp"
#include "draw/words.hpp"
#include "figures.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/report/report.hpp"

namespace opinfer {
namespace report {
namespace {

std::string mean_text(const Statistic& statistic) {
  if (!statistic.interval) return rounded(statistic.mean);
  return fmt::format("{} ± {:.2g}", rounded(statistic.mean),
                     statistic.interval->high - statistic.mean);
}

// Starts a row with the swept settings' values, or for a negative point with their names.
Row row_for(const SuiteView& suite, int point, const Row& rest) {
  Row row = point < 0 ? suite.results().swept : suite.results().points[point];
  for (int k = 0; point < 0 && k < row.size(); ++k) row[k] = suite.setting_label(k);
  row.insert(row.end(), rest.begin(), rest.end());
  return row;
}

std::vector<Row> summary_rows(const SuiteView& suite, std::vector<std::string_view> metrics) {
  std::erase_if(metrics, [&](std::string_view name) {
    return suite.having(name, suite.results().strategies).empty();
  });
  if (metrics.empty()) return {};
  std::vector<Row> rows = {row_for(suite, -1, {"strategy", "runs"})};
  for (const std::string_view name : metrics) rows[0].push_back(metric_label(name));
  for (const GroupSummary& group : suite.summary().groups) {
    Row& row = rows.emplace_back(
        row_for(suite, group.point, {group.strategy, std::to_string(group.runs)}));
    if (group.failed > 0) row.back() += fmt::format(" ({} failed)", group.failed);
    for (const std::string_view name : metrics) {
      const auto found = group.metrics.find(name);
      row.push_back(found == group.metrics.end() ? "–" : mean_text(found->second));
    }
  }
  return rows;
}

std::vector<Row> comparison_rows(const SuiteView& suite) {
  std::vector<Row> rows = {row_for(
      suite, -1,
      {"metric", "first", "second", "first − second", "first higher", "second higher", "p"})};
  for (const PairedComparison& pair : suite.summary().comparisons) {
    rows.push_back(
        row_for(suite, pair.point,
                {metric_label(pair.metric), pair.first, pair.second, mean_text(pair.difference),
                 std::to_string(pair.first_higher), std::to_string(pair.second_higher),
                 rounded(pair.p_value.value_or(kMissing))}));
  }
  return rows;
}

void add_suite_overview(Page& page, const SuiteView& suite) {
  const SuiteResults& results = suite.results();
  page.paragraph(results.description);
  if (results.rows.size() < results.planned_runs()) {
    page.alert(
        fmt::format("Incomplete: these are {} of {} planned runs, from one shard or from a "
                    "suite that was cut short.",
                    results.rows.size(), results.planned_runs()));
  }
  if (const auto cut = std::ranges::count(results.rows, RunStatus::kUnfinished, &RunRow::status)) {
    page.alert(
        fmt::format("Runs that their time budget cut short: {}. They count as they ended.", cut));
  }
  if (const auto failed = std::ranges::count(results.rows, RunStatus::kFailed, &RunRow::status)) {
    page.alert(fmt::format(
        "Runs that failed: {}. They are listed below, and left out of all figures.", failed));
  }
  page.facts({{"Strategies", joined(results.strategies)},
              {"Swept", joined(results.swept)},
              {"Repeats", std::to_string(results.repeats)},
              {"Runs", std::to_string(results.rows.size())},
              {"Version", results.version}});
}

void add_failures(Page& page, const SuiteView& suite) {
  std::vector<Row> rows = {row_for(suite, -1, {"strategy", "repeat", "seed", "error"})};
  for (const RunRow& run : suite.results().rows) {
    if (run.status != RunStatus::kFailed) continue;
    rows.push_back(
        row_for(suite, run.point,
                {run.strategy, std::to_string(run.repeat), std::to_string(run.seed), run.error}));
  }
  if (rows.size() > 1) page.heading("Failed runs");
  page.table("Failures", rows, "results.csv");
}

// The figures that are drawn for all strategies, and again for each declared group.
void add_comparison(Page& page, const SuiteView& suite, const Strategies& strategies,
                    const std::string& prefix) {
  std::vector<std::optional<Figure>> figures;
  figures.push_back(roc_figure(suite, strategies));
  figures.push_back(box_figure(suite, strategies, metric::kPredictionRmse));
  figures.push_back(box_figure(suite, strategies, metric::kHeldOutRmse));
  figures.push_back(box_figure(suite, strategies, metric::kHeldOutLogLoss));
  figures.push_back(rule_accuracy_figure(suite, strategies));
  if (!prefix.empty()) figures.push_back(difference_figure(suite, strategies));
  for (std::optional<Figure>& figure : figures) {
    if (figure) figure->name.insert(0, prefix);
    page.figure(figure);
  }
}

void add_suite_tables(Page& page, const SuiteView& suite) {
  using namespace metric;
  page.heading("Tables");
  page.paragraph(
      "Each cell is a mean ± half of its 95% interval. The p of a paired t-test is not "
      "corrected for the number of comparisons.");
  page.table("Network", summary_rows(suite, {kF1, kTpr, kFpr, kPrecision, kSignAccuracy, kAuc}),
             "summary.csv");
  page.table("Rules, prediction and time",
             summary_rows(
                 suite, {kRuleAccuracy, kParameterError, kWeightError, kPredictionRmse, kSeconds}),
             "summary.csv");
  page.table("Calibration", summary_rows(suite, {kCalibrationError, kConfidentPrecision}),
             "summary.csv");
  page.table("Held-out forecasts",
             summary_rows(suite, {kHeldOutRmse, kNobodyMovesRmse, kTowardsMeanRmse, kNoNetworkRmse,
                                  kHeldOutLogLoss, kNobodyMovesLogLoss, kHeldOutAccuracy}),
             "summary.csv");
  page.table("Is there influence?",
             summary_rows(suite, {kInfluenceFound, kInfluencePValue, kPairsLinked, kSureEdges}),
             "summary.csv");
  page.table("Paired comparisons", comparison_rows(suite), "comparisons.csv");
}

}  // namespace
}  // namespace report

void write_suite_report(const std::filesystem::path& folder) {
  write_suite_report(folder, load_suite_results(folder));
}

void write_suite_report(const std::filesystem::path& folder, const SuiteResults& results) {
  using namespace report;
  const SuiteView suite(results);

  Page page(results.name.empty() ? "Benchmark suite" : "Benchmark suite: " + results.name);
  add_suite_overview(page, suite);
  page.heading("All strategies");
  page.figure(accuracy_figure(suite));
  add_comparison(page, suite, results.strategies, "");
  page.figure(influence_found_figure(suite));
  page.figure(calibration_figure(suite));
  page.figure(cost_figure(suite));
  for (int k = 0; k < results.groups.size(); ++k) {
    page.heading(joined(results.groups[k], " vs "));
    add_comparison(page, suite, results.groups[k], fmt::format("group{}_", k + 1));
  }
  add_suite_tables(page, suite);
  add_failures(page, suite);

  page.heading("Record");
  page.listing("The resolved experiment", results.configuration);
  std::vector<Row> plugins = {{"kind", "name", "file", "checksum"}};
  for (const PluginRecord& plugin : results.plugins) {
    plugins.push_back({plugin.kind, plugin.name, plugin.file, plugin.checksum});
  }
  page.table("Plugins", plugins);
  page.write(folder / "report.html");
}

}  // namespace opinfer
