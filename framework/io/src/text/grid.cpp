#include "grid.hpp"

#include "opinfer/io/csv.hpp"
#include "opinfer/io/limits.hpp"
#include "strings.hpp"

namespace opinfer::io {
namespace {

constexpr int kSampleRows = 200;
constexpr int kLeastSampleRows = 10;
constexpr std::size_t kSampleBytes = 1 << 18;
constexpr std::size_t kSampleCells = 1 << 20;

bool starts_like_comment(std::string_view rest) {
  for (const std::string_view mark : {"#", "%", "//", "```", "|--", "| --", "|:-"}) {
    if (rest.starts_with(mark)) return !rest.starts_with("#N/A");
  }
  return false;
}

// Counts before any cell is stored. Delimiters within quotes count too, which errs on the safe
// side.
void check_grid_size(std::string_view content, char delimiter, const std::string& name) {
  std::int64_t cells = 0;
  std::int64_t lines = 0;
  char previous = '\n';
  for (const char letter : content) {
    const char c = delimiter == ' ' && letter == '\t' ? ' ' : letter;
    if (c == delimiter && (c != ' ' || previous != ' ')) ++cells;
    if (is_line_end(c) && !is_line_end(previous)) ++lines;
    previous = c;
  }
  limits::check(std::ssize(content), limits::kFileBytes, name, "bytes");
  limits::check(lines, limits::kTableRows, name, "rows", "keep only the rows that are needed");
  limits::check(cells + lines, limits::kTableCells, name, "cells", "keep only the needed columns");
}

}  // namespace

bool needs_apostrophe(std::string_view text) {
  // Text that looks protected already is protected again, or its apostrophe would be lost.
  text.remove_prefix(std::min(text.find_first_not_of("' "), text.size()));
  if (text.empty()) return false;
  if (text[0] == '@') {  // A handle has no bracket or operator, and so computes nothing.
    return !std::ranges::all_of(text.substr(1),
                                [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
  }
  if (text[0] == '+' || text[0] == '-') return text.size() > 1 && !parse_number(text);
  return text[0] == '=' || text[0] == '\t' || text[0] == '\r';
}

Grid::Grid(std::string_view content, char delimiter, const std::string& name, Extent extent)
    : delimiter_(delimiter) {
  if (extent == Extent::kWhole) {
    check_grid_size(content, delimiter, name);
    text_.reserve(content.size());
  }
  const auto sampled = [&] {
    return rows() >= kSampleRows || ends_.size() > kSampleCells ||
           (rows() >= kLeastSampleRows && text_.size() > kSampleBytes);
  };
  while (!content.empty() && (extent == Extent::kWhole || !sampled())) {
    take_row(content, name, extent);
  }
}

void Grid::add_cell(std::string_view text) {
  text_ += text;
  ends_.push_back(text_.size());
}

void Grid::end_row(int line, const std::string& name) {
  const std::uint32_t first = rows_.empty() ? 0 : rows_.back().first_cell + rows_.back().width;
  rows_.push_back({first, static_cast<std::uint32_t>(ends_.size() - 1 - first), line});
  widest_ = std::max(widest_, rows_.back().width);
  limits::check(std::ssize(text_), limits::kFileBytes, name, "bytes");
  limits::check(rows(), limits::kTableRows, name, "rows", "keep only the rows that are needed");
  limits::check(std::int64_t{rows()} * widest_, limits::kTableCells, name, "cells",
                "keep only the needed columns");
}

std::string_view Grid::cell(int row, int column) const {
  if (column < 0 || column >= rows_[row].width) return {};
  const std::size_t index = rows_[row].first_cell + column;
  return std::string_view(text_).substr(ends_[index], ends_[index + 1] - ends_[index]);
}

bool Grid::ends_cell(char c) const {
  return c == delimiter_ || is_line_end(c) || (delimiter_ == ' ' && c == '\t');
}

void Grid::skip_padding(std::string_view& rest) const {
  while (!rest.empty() && (rest[0] == ' ' || (rest[0] == '\t' && delimiter_ != '\t'))) {
    rest.remove_prefix(1);
  }
}

void Grid::take_row(std::string_view& rest, const std::string& name, Extent extent) {
  const auto at_end = [&rest] { return rest.empty() || is_line_end(rest[0]); };
  skip_padding(rest);
  if (!at_end()) {
    Row row{static_cast<std::uint32_t>(ends_.size() - 1), 0, line_, starts_like_comment(rest)};
    for (bool more = true; more; ++row.width) {
      const int line = line_;
      if (!take_cell(rest, row.marked) && extent == Extent::kWhole && !row.marked) {
        refuse(
            "{}, line {}: a quote is opened and never closed; close it, and write a quote "
            "within quotes twice",
            name, line);
      }
      if (delimiter_ == ' ') skip_padding(rest);
      more = !at_end() && (extent == Extent::kWhole || ends_.size() <= kSampleCells);
      if (more && delimiter_ != ' ') rest.remove_prefix(1);
    }
    rows_.push_back(row);
  }
  rest.remove_prefix(rest.starts_with("\r\n") ? 2 : std::min<std::size_t>(1, rest.size()));
  ++line_;
}

// False where a quote is left open.
bool Grid::take_cell(std::string_view& rest, bool within_line) {
  const std::size_t start = text_.size();
  skip_padding(rest);
  const bool closed = !rest.starts_with('"') || take_quoted(rest, within_line);
  std::size_t length = 0;
  while (length < rest.size() && !ends_cell(rest[length])) ++length;
  text_ += trim(rest.substr(0, length));
  rest.remove_prefix(length);

  const std::string_view cell = std::string_view(text_).substr(start);
  if (cell.starts_with('\'') && needs_apostrophe(cell)) text_.erase(start, 1);
  ends_.push_back(text_.size());
  return closed;
}

bool Grid::take_quoted(std::string_view& rest, bool within_line) {
  for (rest.remove_prefix(1); !rest.empty(); rest.remove_prefix(1)) {
    if (is_line_end(rest[0])) {
      if (within_line) return false;
      if (!rest.starts_with("\r\n")) ++line_;
    } else if (rest[0] == '"') {
      rest.remove_prefix(1);
      if (!rest.starts_with('"')) return true;
    }
    text_ += rest[0];
  }
  return false;
}

}  // namespace opinfer::io
