#pragma once

#include <filesystem>
#include <string>

#include "opinfer/experiment/experiment.hpp"
#include "opinfer/experiment/results.hpp"

namespace opinfer::suite {

struct Shard {
  int index = 1;
  int count = 1;

  // From "K/N", or from nothing for the whole. Throws InputError.
  static Shard parse(const std::string& text);
  std::string text() const;
  bool owns(int run, const SuiteResults& plan) const;
  int runs(const SuiteResults& plan) const;

  bool operator==(const Shard&) const = default;
};

// What a folder's runs are runs of.
struct Record {
  SuiteResults plan;  // Without rows.
  Shard shard;
  ByName<std::string> identity;  // Runs belong together only where this is the same.
};

Record record_of(const Experiment& experiment);

// Writes record.json and resolved.yaml.
void save_record(const std::filesystem::path& folder, const Record& record);
Record load_record(const std::filesystem::path& folder);  // Throws InputError.

// The first few differences in words; empty where there are none.
std::string differences(const Record& before, const Record& now);

// A row with the point, repeat and strategy of this run.
RunRow planned_row(int run, const SuiteResults& plan);

}  // namespace opinfer::suite
