#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <string_view>

#include "record.hpp"

// The journal has one line for each finished run, in the order in which they ended. Each line
// carries a checksum, so that one torn by a crash counts as never written.
namespace opinfer::suite {

std::string_view status_name(RunStatus status);

std::string journal_line(const RunRow& row);

// Visits each whole run of the record's shard once.
void read_journal(const std::filesystem::path& folder, const Record& record,
                  const std::function<void(RunRow)>& visit);

// Ends a torn last line, so that the next one starts afresh.
void mend_journal(const std::filesystem::path& folder);

// The plan with its rows.
SuiteResults results_of(const std::filesystem::path& folder, const Record& record);

// Writes those of table_files() that the folder lacks.
void write_tables(const std::filesystem::path& folder, const SuiteResults& results);

}  // namespace opinfer::suite
