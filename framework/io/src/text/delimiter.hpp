#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "grid.hpp"

namespace opinfer::io {

// From "comma", "semicolon", "tab", "space" or one character. Throws InputError.
char parse_delimiter(std::string_view name);
std::string delimiter_name(char delimiter);

// The one that Excel's "sep=" line names, or else that cuts the first rows most like a table.
char find_delimiter(std::string_view content);

// The number of cells that the table among these rows has; titles and notes have others.
int usual_width(const Grid& grid, const std::vector<int>& rows);

int filled_cells(const Grid& grid, int row);

// The first rows that are neither empty nor marked as comments; the marked ones where there are no
// others.
std::vector<int> sample_rows(const Grid& grid);

}  // namespace opinfer::io
