#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

#include "opinfer/io/table.hpp"

namespace opinfer {

struct DataColumn {
  std::string name;
  // kMissing, or empty text, where a value is missing. Text is UTF-8, and is read as in a file.
  std::variant<std::vector<double>, std::vector<std::string>> values;
  std::map<double, std::string> labels;  // What numeric codes stand for, as in Stata and SPSS.
  bool dates = false;                    // The numbers are days since 1970-01-01.
};

// A table held in memory, such as a data frame. Its columns have one length.
struct DataTable {
  std::string name;  // For messages, in which the header is line 1.
  std::vector<DataColumn> columns;
};

// As read_panel, with each table in the place of a file.
PanelData panel_from(const std::vector<DataTable>& tables, const TableOptions& options = {});

}  // namespace opinfer
