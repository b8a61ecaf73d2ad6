#include "journal.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <fstream>
#include <sstream>

#include "configuration/checksum.hpp"
#include "files.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/output.hpp"

namespace opinfer {
namespace suite {
namespace {

// The cells of a line; the metrics follow as pairs of name and value.
enum JournalCell { kRunCell, kSeedCell, kStatusCell, kErrorCell, kCalibrationCell, kMetricCells };

std::string calibration_text(const std::optional<Calibration>& calibration) {
  std::string text;
  if (!calibration) return text;
  for (const CalibrationBin& bin : calibration->bins) {
    text += fmt::format("{}{} {} {}", text.empty() ? "" : " ", bin.pairs, bin.real,
                        bin.probability_sum);
  }
  return text;
}

std::optional<Calibration> parse_calibration(const std::string& text) {
  Calibration calibration;
  std::istringstream numbers(text);
  for (CalibrationBin& bin : calibration.bins)
    numbers >> bin.pairs >> bin.real >> bin.probability_sum;
  return numbers ? std::optional(calibration) : std::nullopt;
}

std::optional<RunRow> parse_line(std::string_view line, const SuiteResults& plan) {
  const std::size_t comma = line.rfind(',');
  const std::string_view content = line.substr(0, comma);
  if (comma == std::string_view::npos || detail::checksum(content) != line.substr(comma + 1)) {
    return std::nullopt;
  }
  const auto rows = parse_csv(content, kJournalFile);
  if (rows.size() != 1 || rows[0].size() < kMetricCells) return std::nullopt;
  const std::vector<std::string>& cells = rows[0];
  const double run = parse_number(cells[kRunCell]).value_or(-1);
  if (run < 0 || run >= plan.planned_runs()) return std::nullopt;

  RunRow row = planned_row(static_cast<int>(run), plan);
  std::istringstream(cells[kSeedCell]) >> row.seed;
  for (const RunStatus status : {RunStatus::kUnfinished, RunStatus::kFailed}) {
    if (cells[kStatusCell] == status_name(status)) row.status = status;
  }
  row.error = cells[kErrorCell];
  row.scores.calibration = parse_calibration(cells[kCalibrationCell]);
  for (std::size_t k = kMetricCells; k + 1 < cells.size(); k += 2) {
    if (const auto value = parse_number(cells[k + 1])) row.scores.metrics[cells[k]] = *value;
  }
  return row;
}

}  // namespace

std::string_view status_name(RunStatus status) {
  if (status == RunStatus::kOk) return "ok";
  return status == RunStatus::kUnfinished ? "unfinished" : "failed";
}

std::string journal_line(const RunRow& row) {
  constexpr std::size_t kLongestError = 1000;
  CsvWriter line;
  line.integer(row.run).text(std::to_string(row.seed)).text(status_name(row.status));
  line.text(printable(row.error, kLongestError)).text(calibration_text(row.scores.calibration));
  for (const auto& [name, value] : row.scores.metrics) {
    line.text(printable(name, limits::kNameBytes)).number(value);
  }
  return fmt::format("{},{}\n", line.str(), detail::checksum(line.str()));
}

void read_journal(const std::filesystem::path& folder, const Record& record,
                  const std::function<void(RunRow)>& visit) {
  const std::filesystem::path path = folder / kJournalFile;
  std::ifstream file(path, std::ios::binary);
  if (!file && exists(path)) {
    throw InputError(fmt::format("{}: cannot be read; check its permissions", path.string()));
  }
  std::vector<bool> seen(record.plan.planned_runs());
  for (std::string line; std::getline(file, line);) {
    if (line.ends_with('\r')) line.pop_back();
    std::optional<RunRow> row = parse_line(line, record.plan);
    if (!row || seen[row->run] || !record.shard.owns(row->run, record.plan)) continue;
    seen[row->run] = true;
    visit(std::move(*row));
  }
}

void mend_journal(const std::filesystem::path& folder) {
  std::ifstream file(folder / kJournalFile, std::ios::binary);
  if (file.seekg(-1, std::ios::end) && file.get() != '\n') append_file(folder / kJournalFile, "\n");
}

SuiteResults results_of(const std::filesystem::path& folder, const Record& record) {
  SuiteResults results = record.plan;
  read_journal(folder, record, [&](RunRow row) { results.rows.push_back(std::move(row)); });
  std::ranges::sort(results.rows, {}, &RunRow::run);
  return results;
}

}  // namespace suite

bool holds_suite_results(const std::filesystem::path& folder) {
  std::error_code error;
  return exists(folder / suite::kRecordFile, error);
}

SuiteResults load_suite_results(const std::filesystem::path& folder) {
  return suite::results_of(folder, suite::load_record(folder));
}

}  // namespace opinfer
