#pragma once

#include <string>
#include <vector>

// The files of a suite's folder.
namespace opinfer::suite {

inline constexpr const char* kRecordFile = "record.json";
inline constexpr const char* kResolvedFile = "resolved.yaml";
inline constexpr const char* kJournalFile = "journal.csv";
inline constexpr const char* kReportFile = "report.html";

// These follow from the record and the journal.
inline std::vector<std::string> table_files() {
  return {"results.csv", "summary.csv", "comparisons.csv", "calibration.csv"};
}

// The record comes last, so that a removal which is cut short leaves no runs without it.
inline std::vector<std::string> suite_files() {
  std::vector<std::string> files = table_files();
  files.insert(files.end(), {kJournalFile, kResolvedFile, kRecordFile});
  return files;
}

}  // namespace opinfer::suite
