#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "sheet.hpp"

namespace opinfer::io {

// COL=VALUE, COL!=VALUE or COL=LOW..HIGH
struct Condition {
  std::string column;
  std::string value;
  bool negated = false;
};

Condition parse_condition(std::string_view text);  // Throws InputError.

// Keeps the rows that meet every condition; values given for one column are alternatives. Returns
// the columns that the conditions name. Throws InputError where no row is left.
std::vector<int> apply_conditions(Sheet& sheet, const TableOptions& options);

}  // namespace opinfer::io
