#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "cells.hpp"
#include "header.hpp"
#include "opinfer/io/table.hpp"
#include "text/strings.hpp"

namespace opinfer::io {

// The table in a file, without what surrounds it.
class Sheet {
 public:
  Sheet(Cells cells, const TableOptions& options, std::vector<Warning>& warnings);
  // Some of the rows of another, whose cells it shares.
  Sheet(const Sheet& whole, std::vector<int> rows)
      : cells_(whole.cells_), header_(whole.header_), rows_(std::move(rows)) {}

  const std::string& file() const { return cells_->name; }
  const Cells& cells() const { return *cells_; }
  bool has_header() const { return !header_.names.empty(); }
  int width() const { return header_.width; }
  std::string_view name(int column) const;  // Empty where it has none.
  std::string title(int column) const;      // For messages: "column 'x'" or "column 3".

  std::string handle(int column) const;  // For flags: its name, or its position.

  // The column that the value of `flag` means. Throws InputError.
  int column(std::string_view wanted, std::string_view flag) const;
  // Likewise for a list, whose items may hold several columns between commas.
  std::vector<int> columns(const std::vector<std::string>& wanted, std::string_view flag) const;
  bool has_column(std::string_view wanted) const { return !matches(wanted).empty(); }

  // The rows of data. One of bare delimiters is among them, since it may stand for a lost time.
  const std::vector<int>& rows() const { return rows_; }
  void keep_rows(std::vector<int> rows) { rows_ = std::move(rows); }
  bool is_bare(int row) const;
  std::string_view cell(int row, int column) const { return trim(grid().cell(row, column)); }
  // The cell, or the word for its code.
  std::string_view word(int row, int column) const;
  const std::map<double, std::string>& labels(int column) const;
  int line(int row) const { return grid().line(row); }
  std::string place(int row) const { return fmt::format("{}, line {}", file(), line(row)); }

 private:
  std::vector<int> matches(std::string_view wanted) const;
  void find_rows(std::vector<Warning>& warnings);
  bool is_comment(int row, bool first_column_has_names) const;
  bool is_note(int row, bool first_column_has_names) const;
  bool repeats_header(int row) const;
  void check_width(int row) const;

  const Grid& grid() const { return cells_->grid; }

  std::shared_ptr<const Cells> cells_;
  Header header_;
  std::vector<int> rows_;
};

}  // namespace opinfer::io
