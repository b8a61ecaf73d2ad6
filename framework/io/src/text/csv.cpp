#include "opinfer/io/csv.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>

#include "grid.hpp"
#include "opinfer/io/text.hpp"
#include "strings.hpp"

namespace opinfer {
namespace {

// Other separators are quoted too, since a spreadsheet may be set to split at them.
bool needs_quotes(std::string_view text) {
  const auto splits = [](char c) {
    return c == ',' || c == ';' || c == '\t' || c == '"' || c == '\r' || c == '\n';
  };
  return std::ranges::any_of(text, splits) || io::trim(text) != text ||
         text.substr(0, 1).find_first_of("#%/`|") == 0;
}

}  // namespace

void CsvWriter::start_cell() {
  if (cells_in_row_++ > 0) content_ += ',';
}

CsvWriter& CsvWriter::text(std::string_view value) {
  start_cell();
  const bool quoted = needs_quotes(value);
  if (quoted) content_ += '"';
  if (io::needs_apostrophe(value)) content_ += '\'';
  for (const char c : value) {
    if (c == '"') content_ += c;
    content_ += c;
  }
  if (quoted) content_ += '"';
  return *this;
}

CsvWriter& CsvWriter::number(std::optional<double> value) {
  start_cell();
  if (value) content_ += number_text(*value);
  return *this;
}

CsvWriter& CsvWriter::integer(std::int64_t value) {
  start_cell();
  content_ += std::to_string(value);
  return *this;
}

CsvWriter& CsvWriter::end_row() {
  const bool blank = content_.empty() || content_.back() == '\n';
  content_ += blank && cells_in_row_ == 1 ? "\"\"\n" : "\n";  // Readers skip a blank line.
  cells_in_row_ = 0;
  return *this;
}

CsvWriter& CsvWriter::row(const std::vector<std::string>& texts) {
  for (const std::string& value : texts) text(value);
  return end_row();
}

std::vector<std::vector<std::string>> parse_csv(std::string_view content, const std::string& name) {
  const io::Grid grid(content, ',', name);
  std::vector<std::vector<std::string>> rows(grid.rows());
  for (int row = 0; row < grid.rows(); ++row) {
    rows[row].reserve(grid.width(row));
    for (int column = 0; column < grid.width(row); ++column) {
      rows[row].emplace_back(grid.cell(row, column));
    }
  }
  return rows;
}

std::optional<double> parse_number(std::string_view text) {
  if (text.starts_with('+') && !text.starts_with("+-")) text.remove_prefix(1);
  if (text.empty()) return std::nullopt;
  double value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size() || !std::isfinite(value)) {
    return std::nullopt;
  }
  return value;
}

}  // namespace opinfer
