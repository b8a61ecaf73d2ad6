#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/suite.hpp"
#include "opinfer/io/output.hpp"
#include "results/files.hpp"
#include "results/journal.hpp"

namespace opinfer {
namespace {

using Folders = std::vector<std::filesystem::path>;

bool is_same_folder(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code error;
  return equivalent(a, b, error);
}

Folders shard_folders(const Folders& given, const std::filesystem::path& out) {
  Folders shards;
  for (const std::filesystem::path& folder : given) {
    if (holds_suite_results(folder) && !is_same_folder(folder, out)) {
      shards.push_back(folder);
      continue;
    }
    std::set<std::filesystem::path> inside;
    std::error_code error;
    for (const auto& entry : std::filesystem::directory_iterator(folder, error)) {
      if (holds_suite_results(entry) && !is_same_folder(entry, out)) inside.insert(entry);
    }
    if (inside.empty()) {
      throw InputError(
          fmt::format("{} holds no shard to merge; name the --out folders of 'opinfer "
                      "run --shard', and merge into another folder",
                      folder.string()));
    }
    shards.insert(shards.end(), inside.begin(), inside.end());
  }
  return shards;
}

void check_belongs(const suite::Record& record, const std::filesystem::path& folder,
                   const suite::Record& first, const std::filesystem::path& first_folder) {
  std::string changes = suite::differences(first, record);
  if (record.shard.count != first.shard.count) {
    changes =
        fmt::format("one is shard {} and the other {}", first.shard.text(), record.shard.text());
  }
  if (changes.empty() && record.plan.planned_runs() == first.plan.planned_runs()) return;
  throw InputError(
      fmt::format("{} and {} are not shards of one experiment ({}); run one of them again",
                  first_folder.string(), folder.string(), changes));
}

}  // namespace

void merge_shards(const Folders& shards, const OutputFolder& folder, bool force) {
  constexpr int kMostFaultsNamed = 100;
  if (!force) folder.refuse_earlier_result(suite::suite_files());
  const Folders folders = shard_folders(shards, folder.path());
  if (folders.empty()) throw InputError("name the folders of the shards");
  suite::Record whole = suite::load_record(folders.front());
  SuiteResults results = whole.plan;

  std::string faults;
  int fault_count = 0;
  const auto add_fault = [&](const suite::Shard& shard, const std::string& fault) {
    if (++fault_count <= kMostFaultsNamed)
      faults += fmt::format("\n  shard {} {}", shard.text(), fault);
  };
  std::map<int, std::string> seen;
  for (const std::filesystem::path& path : folders) {
    const suite::Record record = suite::load_record(path);
    check_belongs(record, path, whole, folders.front());
    const auto [earlier, is_new] = seen.emplace(record.shard.index, path.string());
    if (!is_new) {
      add_fault(record.shard, fmt::format("is repeated: in {} and in {}; name it once",
                                          earlier->second, path.string()));
      continue;
    }
    const std::vector<RunRow> rows = suite::results_of(path, record).rows;
    if (rows.size() < record.shard.runs(record.plan)) {
      add_fault(record.shard,
                fmt::format("is unfinished: {} has {} of {} runs; its command resumes it",
                            path.string(), rows.size(), record.shard.runs(record.plan)));
    }
    results.rows.insert(results.rows.end(), rows.begin(), rows.end());
  }
  for (suite::Shard shard{1, whole.shard.count}; shard.index <= shard.count; ++shard.index) {
    if (!seen.contains(shard.index)) add_fault(shard, "is missing; run it, or name its folder");
  }
  if (fault_count > kMostFaultsNamed)
    faults += fmt::format("\n  and {} more", fault_count - kMostFaultsNamed);
  if (fault_count > 0) throw InputError("the shards do not make a whole:" + faults);

  std::ranges::sort(results.rows, {}, &RunRow::run);
  std::string journal;
  for (const RunRow& row : results.rows) journal += suite::journal_line(row);
  whole.shard = {};
  folder.clear();
  for (const std::string& file : suite::table_files()) remove(folder.path() / file);
  write_file(folder.path() / suite::kJournalFile, journal);
  suite::save_record(folder.path(), whole);
  suite::write_tables(folder.path(), results);
}

}  // namespace opinfer
