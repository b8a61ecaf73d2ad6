#pragma once

#include <string>
#include <vector>

#include "opinfer/io/table.hpp"
#include "text/grid.hpp"

namespace opinfer::io {

// Where the table starts among titles and notes.
struct Header {
  std::vector<std::string> names;  // For each column; none in a table without a header.
  int row = -1;
  int first_data_row = 0;
  int width = 0;                     // Of the table.
  std::vector<std::string> aliases;  // From a second row of the header, as surveys export it.
};

// Throws InputError where the grid is empty, or its first row could be either names or data.
Header find_header(const Grid& grid, char delimiter, const std::string& file,
                   const TableOptions& options);

// A number, or what stands in for one.
bool is_value(std::string_view cell);

}  // namespace opinfer::io
