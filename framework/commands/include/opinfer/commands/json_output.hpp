#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "opinfer/commands/console.hpp"

namespace opinfer::cli {

// The console of --json. Standard error is as usual, and standard output gets one document.
class JsonConsole : public Console {
 public:
  void write(Line kind, std::string_view text) override;
  bool takes_results() const override { return true; }

  // Each JSON file that was given is a member under its stem, and so is each table, as its rows.
  void print(const std::string& command, int status) const;
};

// The options that are set, as an object with the keys of an experiment's `data`.
std::string table_options_json(const TableOptions& options);

// The columns of our tables that hold names, however much those look like numbers.
const std::vector<std::string>& name_columns();

}  // namespace opinfer::cli
