#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/experiment/scores.hpp"

namespace opinfer {

enum class RunStatus {
  kOk,
  kUnfinished,  // The time budget cut it short; it has scores all the same.
  kFailed,
};

// One strategy on one instance: a row of results.csv.
struct RunRow {
  int run = 0;    // Its place in the whole suite, from 0.
  int point = 0;  // Index into SuiteResults::points.
  int repeat = 0;
  std::string strategy;    // One of SuiteResults::strategies.
  std::uint64_t seed = 0;  // As the setting `seed`, with one repeat, it gives this run again.
  RunStatus status = RunStatus::kOk;
  std::string error;
  Scores scores;  // The time is among the metrics.

  bool operator==(const RunRow&) const = default;
};

struct PluginRecord {
  std::string kind;  // "rule" or "strategy"
  std::string name;
  std::string file;
  std::string checksum;

  bool operator==(const PluginRecord&) const = default;
};

// Strategies that the report also shows on their own, and pairs with the first of them.
using StrategyGroup = std::vector<std::string>;

// From "A,B,C". Throws InputError, with `place`, unless these are two or more of the `known`.
StrategyGroup parse_strategy_group(const std::string& text, const std::vector<std::string>& known,
                                   const std::string& place);

// What `opinfer run` stored in a folder.
struct SuiteResults {
  std::string name;
  std::string description;
  std::string version;        // Of the opinfer that ran it.
  std::string configuration;  // The resolved experiment, as YAML.
  std::vector<PluginRecord> plugins;
  // The swept settings by dotted path, such as "generate.steps"; there may be none.
  std::vector<std::string> swept;
  // The combinations that were run, at least one: each has a value, as text, for each of `swept`.
  std::vector<std::vector<std::string>> points;
  std::vector<std::string> strategies;  // Their labels, in the experiment's order.
  std::vector<std::string> rules;       // Those that agents truly follow, simplest first.
  int repeats = 1;
  std::vector<StrategyGroup> groups;
  std::vector<RunRow> rows;  // By rising `run`. A shard or an interrupted suite lacks some.

  int planned_runs() const { return points.size() * repeats * strategies.size(); }
};

// Whether `opinfer run` or `opinfer merge` wrote to this folder.
bool holds_suite_results(const std::filesystem::path& folder);

// Throws InputError where the results are missing, damaged or of a newer format.
SuiteResults load_suite_results(const std::filesystem::path& folder);

}  // namespace opinfer
