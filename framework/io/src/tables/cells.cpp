#include "cells.hpp"

#include <cmath>
#include <utility>

#include "dates.hpp"
#include "text/delimiter.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

std::size_t length_of(const DataColumn& column) {
  return std::visit([](const auto& values) { return values.size(); }, column.values);
}

void check_text(const DataColumn& column, const std::string& file) {
  const auto check = [&](std::string_view text) {
    while (!text.empty()) {
      const char32_t character = take_character(text);
      if (character != kBadCharacter && character != 0) continue;
      refuse("{}: column '{}' holds text that is not UTF-8; name the file's --encoding", file,
             printable(column.name));
    }
  };
  check(column.name);
  for (const auto& [code, label] : column.labels) check(label);
  if (const auto* texts = std::get_if<std::vector<std::string>>(&column.values)) {
    std::ranges::for_each(*texts, check);
  }
}

void check_shape(const DataTable& table) {
  if (table.columns.empty()) refuse("{}: has no columns", table.name);
  const DataColumn& first = table.columns[0];
  for (const DataColumn& column : table.columns) {
    check_text(column, table.name);
    if (length_of(column) == length_of(first)) continue;
    refuse("{}: column '{}' has {} values, but '{}' has {}; give all one length", table.name,
           printable(column.name), length_of(column), printable(first.name), length_of(first));
  }
  limits::check(length_of(first), limits::kTableRows, table.name, "rows");
  limits::check(length_of(first) * table.columns.size(), limits::kTableCells, table.name, "cells");
}

}  // namespace

std::string cell_text(double number, bool is_date, const TableOptions& options) {
  constexpr double kDaysInRange = 2.9e6;  // Up to the year 9999.
  constexpr double kLargestId = 1e19;
  if (is_date && std::abs(number) < kDaysInRange) return day_text(number);
  if (number == std::floor(number) && std::abs(number) < kLargestId) {
    return fmt::format("{:.0f}", number);
  }
  std::string text = number_text(number);
  if (options.decimal == "comma") std::ranges::replace(text, '.', ',');
  return text;
}

Cells cells_of(const Text& text, const TableOptions& options) {
  const char delimiter =
      options.delimiter.empty() ? find_delimiter(text.content) : parse_delimiter(options.delimiter);
  return {text.name, Grid(text.content, delimiter, text.name), delimiter, text.encoding,
          text.encoding_guessed};
}

Cells cells_of(const DataTable& table, const TableOptions& options) {
  check_shape(table);
  Cells cells{.name = table.name, .encoding = "in memory", .named = true};
  for (int c = 0; c < table.columns.size(); ++c) {
    cells.grid.add_cell(table.columns[c].name);
    if (!table.columns[c].labels.empty()) cells.labels[c] = table.columns[c].labels;
  }
  cells.grid.end_row(1, table.name);
  for (int row = 0; row < length_of(table.columns[0]); ++row) {
    for (const DataColumn& column : table.columns) {
      if (const auto* numbers = std::get_if<std::vector<double>>(&column.values)) {
        cells.grid.add_cell(cell_text((*numbers)[row], column.dates, options));
      } else {
        cells.grid.add_cell(std::get<std::vector<std::string>>(column.values)[row]);
      }
    }
    cells.grid.end_row(row + 2, table.name);
  }
  return cells;
}

std::vector<Cells> cells_of(std::vector<Text> texts, const TableOptions& options) {
  std::vector<Cells> all;
  all.reserve(texts.size());
  for (Text& text : texts) all.push_back(cells_of(std::exchange(text, {}), options));
  return all;
}

std::vector<Cells> cells_of(const std::vector<DataTable>& tables, const TableOptions& options) {
  std::vector<Cells> all;
  all.reserve(tables.size());
  for (const DataTable& table : tables) all.push_back(cells_of(table, options));
  return all;
}

}  // namespace opinfer::io
