#include "sheet.hpp"

#include "dates.hpp"
#include "opinfer/io/csv.hpp"
#include "text/delimiter.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {

namespace {

Header header_of(const Cells& cells, const TableOptions& options) {
  if (!cells.named) return find_header(cells.grid, cells.delimiter, cells.name, options);
  Header header{.row = 0, .first_data_row = 1, .width = cells.grid.width(0)};
  for (int c = 0; c < header.width; ++c) header.names.emplace_back(trim(cells.grid.cell(0, c)));
  return header;
}

}  // namespace

Sheet::Sheet(Cells cells, const TableOptions& options, std::vector<Warning>& warnings)
    : cells_(std::make_shared<const Cells>(std::move(cells))),
      header_(header_of(*cells_, options)) {
  for (const std::string& column_name : header_.names) {
    limits::check(std::ssize(column_name), limits::kNameBytes, file(), "bytes in a column's name",
                  "check the --delimiter");
  }
  limits::check(std::int64_t{width()} * (grid().rows() - header_.first_data_row),
                limits::kTableCells, file(), "cells");
  find_rows(warnings);
  if (rows_.empty()) refuse("{}: has a header, but no rows of data", file());
}

std::string_view Sheet::name(int column) const {
  return has_header() ? std::string_view(header_.names[column]) : std::string_view();
}

std::string Sheet::title(int column) const {
  return name(column).empty() ? fmt::format("column {}", column + 1)
                              : fmt::format("column '{}'", printable(name(column)));
}

std::string Sheet::handle(int column) const {
  const std::string_view own = name(column);
  const bool usable = !own.empty() && own != "none" && printable(own) == own &&
                      std::ranges::count(header_.names, own) == 1;
  return usable ? std::string(own) : std::to_string(column + 1);
}

const std::map<double, std::string>& Sheet::labels(int column) const {
  static const std::map<double, std::string> none;
  const auto found = cells_->labels.find(column);
  return found == cells_->labels.end() ? none : found->second;
}

std::string_view Sheet::word(int row, int column) const {
  const std::map<double, std::string>& words = labels(column);
  const std::optional<double> code = words.empty() ? std::nullopt : read_number(cell(row, column));
  const auto found = code ? words.find(*code) : words.end();
  return found == words.end() ? cell(row, column) : std::string_view(found->second);
}

// By the exact name, else by the name in another case, else by its alias, else by position.
std::vector<int> Sheet::matches(std::string_view wanted) const {
  const std::string folded = fold(wanted);
  std::vector<int> exact;
  std::vector<int> alike;
  for (int c = 0; c < width() && !folded.empty(); ++c) {
    if (name(c) == trim(wanted)) exact.push_back(c);
    if (fold(name(c)) == folded) alike.push_back(c);
  }
  const bool by_alias = alike.empty() && !folded.empty();
  for (int c = 0; by_alias && c < header_.aliases.size(); ++c) {
    if (fold(header_.aliases[c]) == folded) alike.push_back(c);
  }
  if (!alike.empty()) return exact.empty() ? alike : exact;
  const double position = all_digits(wanted) ? parse_number(wanted).value_or(0) : 0;
  if (position < 1 || position > width()) return {};
  return {static_cast<int>(position) - 1};
}

int Sheet::column(std::string_view wanted, std::string_view flag) const {
  const std::vector<int> found = matches(wanted);
  if (found.size() == 1) return found[0];
  if (found.size() > 1) {
    refuse("{}: {} '{}' fits columns {} and {}; give the position of the right one", file(), flag,
           printable(wanted), found[0] + 1, found[1] + 1);
  }
  if (!has_header()) {
    refuse(
        "{}: {} is '{}', but the table has no header; give a position from 1 to {}, or --header "
        "yes",
        file(), flag, printable(wanted), width());
  }
  refuse("{}: {} is '{}', but there is no such column; {}", file(), flag, printable(wanted),
         printable(suggest(wanted, header_.names), 400));
}

std::vector<int> Sheet::columns(const std::vector<std::string>& wanted,
                                std::string_view flag) const {
  std::vector<int> found;
  for (const std::string& item : wanted) {
    for (const std::string& part : has_column(item) ? std::vector{item} : split(item, ',')) {
      const int c = column(part, flag);
      if (std::ranges::count(found, c) > 0) refuse("{}: {} names {} twice", file(), flag, title(c));
      found.push_back(c);
    }
  }
  return found;
}

bool Sheet::is_bare(int row) const {
  return cell(row, 0).empty() && filled_cells(grid(), row) == 0;
}

// "#metoo,3,0.5" is data where the first column holds names, and "#DIV/0!,3,0.5" anywhere.
bool Sheet::is_comment(int row, bool first_column_has_names) const {
  if (!grid().marked(row)) return false;
  const std::string_view first = grid().cell(row, 0);
  const bool is_tag = first.size() > 1 && (first[0] == '#' || first[0] == '%') && first[1] != ' ';
  bool has_number = false;
  for (int c = 1; c < grid().width(row) && !has_number; ++c) has_number = is_value(cell(row, c));
  const bool is_error = first.starts_with('#') && (first.ends_with('!') || first == "#NAME?");
  return !(is_tag && grid().width(row) >= width() &&
           (is_error || (first_column_has_names && has_number)));
}

// Words on a line of their own, such as the source under a table.
bool Sheet::is_note(int row, bool first_column_has_names) const {
  const std::string_view first = cell(row, 0);
  if (width() < 2 || cells_->named || is_value(first) || is_date(first)) return false;
  if (grid().width(row) == 1) return first.find_first_of(",;\t") == std::string_view::npos;
  // A spreadsheet fills such a line with empty cells.
  return !first_column_has_names && filled_cells(grid(), row) == 1;
}

// As where several files were joined.
bool Sheet::repeats_header(int row) const {
  if (!has_header() || is_value(name(width() - 1))) return false;
  for (int c = 0; c < width(); ++c) {
    if (cell(row, c) != name(c)) return false;
  }
  return true;
}

void Sheet::check_width(int row) const {
  int cells = grid().width(row);
  while (cells > width() && cell(row, cells - 1).empty()) --cells;
  int needed = width();
  while (needed > cells && has_header() && name(needed - 1).empty()) --needed;
  if (cells == needed || is_bare(row)) return;
  refuse("{}: has {}, but the table has {}, with the delimiter {}; {}", place(row),
         counted(cells, "cell"), counted(width(), "column"), delimiter_name(cells_->delimiter),
         cells > width() ? "quote cells that hold the delimiter, or give --delimiter"
                         : "check that the file is whole, and write NA for a missing opinion");
}

void Sheet::find_rows(std::vector<Warning>& warnings) {
  bool first_column_has_names = true;
  for (int row = header_.first_data_row; row < grid().rows(); ++row) {
    if (grid().marked(row) || is_bare(row)) continue;
    first_column_has_names = !is_value(cell(row, 0)) && !is_date(cell(row, 0));
    break;
  }
  std::vector<std::string> skipped;
  // A title is expected, but a line as wide as the table and with numbers may be data.
  for (int row = 0; row < header_.first_data_row && !has_header(); ++row) {
    if (!grid().marked(row) && grid().width(row) == width() && filled_cells(grid(), row) > 1) {
      skipped.push_back(std::to_string(line(row)));
    }
  }
  for (int row = header_.row + 1; row < header_.first_data_row && has_header(); ++row) {
    skipped.push_back(std::to_string(line(row)));
  }
  for (int row = header_.first_data_row; row < grid().rows(); ++row) {
    if (is_comment(row, first_column_has_names) || repeats_header(row)) continue;
    if (is_note(row, first_column_has_names)) {
      skipped.push_back(std::to_string(line(row)));
      continue;
    }
    check_width(row);
    if (!rows_.empty() || !is_bare(row)) rows_.push_back(row);
  }
  while (!rows_.empty() && is_bare(rows_.back())) rows_.pop_back();
  if (skipped.empty()) return;
  std::string lines = list_names(skipped);
  std::erase(lines, '\'');
  warnings.push_back(
      {"skipped_lines",
       fmt::format("{}: skipped what is no part of the table, on line {}.", file(), lines)});
}

}  // namespace opinfer::io
