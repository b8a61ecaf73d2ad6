#pragma once

#include <algorithm>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace opinfer::io {

// The cells of delimited text, without its blank lines. Quotes and CsvWriter's apostrophe are taken
// off, and so is white space outside quotes. The delimiter ' ' stands for any run of spaces and
// tabs.
class Grid {
 public:
  enum class Extent : std::int8_t {
    kWhole,
    kSample  // The first rows only, and a quote that is never closed is no error.
  };

  Grid(std::string_view content, char delimiter, const std::string& name,
       Extent extent = Extent::kWhole);

  // For cells that come from elsewhere than delimited text. Rows that end early count as wide as
  // the widest, as in a spreadsheet.
  Grid() = default;
  void add_cell(std::string_view text);
  void end_row(int line, const std::string& name);  // Throws InputError beyond the limits.

  int rows() const { return static_cast<int>(rows_.size()); }
  int width(int row) const { return static_cast<int>(std::max(rows_[row].width, widest_)); }
  int line(int row) const { return rows_[row].line; }
  // The row starts with an unquoted '#', '%' or "//", or is a fence or a rule of Markdown.
  bool marked(int row) const { return rows_[row].marked; }
  // Empty outside the row.
  std::string_view cell(int row, int column) const;

 private:
  struct Row {
    std::uint32_t first_cell = 0;
    std::uint32_t width = 0;
    int line = 0;
    bool marked = false;
  };

  bool take_cell(std::string_view& rest, bool within_line);
  bool take_quoted(std::string_view& rest, bool within_line);
  void take_row(std::string_view& rest, const std::string& name, Extent extent);
  bool ends_cell(char c) const;
  void skip_padding(std::string_view& rest) const;

  char delimiter_ = ',';
  std::uint32_t widest_ = 0;  // Of the rows that were added.
  int line_ = 1;
  std::string text_;                       // All cells, end to end.
  std::vector<std::uint32_t> ends_ = {0};  // Where each cell ends in text_, after a leading 0.
  std::vector<Row> rows_;
};

// Whether CsvWriter puts an apostrophe before `text`.
bool needs_apostrophe(std::string_view text);

}  // namespace opinfer::io
