#include "delimiter.hpp"

#include <array>
#include <map>

#include "numbers.hpp"
#include "opinfer/io/text.hpp"
#include "strings.hpp"

namespace opinfer::io {
namespace {

struct NamedDelimiter {
  char character;
  std::string_view name;
};

// In the order of preference.
constexpr std::array<NamedDelimiter, 5> kDelimiters = {
    {{'\t', "tab"}, {';', "semicolon"}, {',', "comma"}, {'|', "bar"}, {' ', "space"}}};

// A wrong delimiter gives rows of unequal width, and cells that still hold the right one.
double table_likeness(std::string_view content, char delimiter) {
  constexpr int kColumnsJudged = 100;
  const Grid grid(content, delimiter, "", Grid::Extent::kSample);
  const std::vector<int> rows = sample_rows(grid);
  const int width = usual_width(grid, rows);
  if (width < 2) return 0;

  double even_rows = 0;
  double cells = 0;
  double merit = 0;
  for (const int row : rows) {
    if (grid.width(row) != width) continue;
    ++even_rows;
    for (int column = 0; column < std::min(width, kColumnsJudged); ++column, ++cells) {
      const std::string_view cell = grid.cell(row, column);
      if (read_number(cell)) {
        merit += 1;
      } else if (cell.find_first_of(",;\t") != std::string_view::npos) {
        merit -= 2;
      }
    }
  }
  const double names_hold_spaces = delimiter == ' ' ? 0.5 : 0;
  return 2 + 2 * even_rows / rows.size() + merit / cells - names_hold_spaces;
}

}  // namespace

char parse_delimiter(std::string_view name) {
  for (const NamedDelimiter& known : kDelimiters) {
    if (name == known.name) return known.character;
  }
  if (name == "\\t") return '\t';
  if (name.size() == 1 && name[0] != '"' && !is_line_end(name[0])) return name[0];
  refuse("the delimiter is '{}', but must be comma, semicolon, tab, space or one character",
         printable(name));
}

std::string delimiter_name(char delimiter) {
  const auto* known = std::ranges::find(kDelimiters, delimiter, &NamedDelimiter::character);
  return known == kDelimiters.end() ? printable({&delimiter, 1}) : std::string(known->name);
}

char find_delimiter(std::string_view content) {
  char best = ',';
  double best_likeness = 0;
  for (const NamedDelimiter& candidate : kDelimiters) {
    if (content.starts_with(fmt::format("sep={}", candidate.character))) return candidate.character;
    const double likeness = table_likeness(content, candidate.character);
    if (likeness > best_likeness) {
      best_likeness = likeness;
      best = candidate.character;
    }
  }
  return best;
}

int usual_width(const Grid& grid, const std::vector<int>& rows) {
  std::map<int, int> rows_of_width;
  for (const int row : rows) ++rows_of_width[grid.width(row)];
  // The width that holds most cells; one long row, such as a title cut at spaces, does not count.
  std::pair<std::int64_t, int> best{0, 0};
  for (const auto& [width, count] : rows_of_width) {
    best = std::max(best, {count == 1 ? 1 : std::int64_t{width} * count, width});
  }
  return best.second;
}

int filled_cells(const Grid& grid, int row) {
  int filled = 0;
  for (int column = 0; column < grid.width(row); ++column) {
    filled += trim(grid.cell(row, column)).empty() ? 0 : 1;
  }
  return filled;
}

std::vector<int> sample_rows(const Grid& grid) {
  constexpr std::size_t kRowsJudged = 200;
  std::vector<int> rows;
  for (const bool marked : {false, true}) {
    for (int row = 0; row < grid.rows() && rows.size() < kRowsJudged; ++row) {
      if (grid.marked(row) == marked && filled_cells(grid, row) > 0) rows.push_back(row);
    }
    if (!rows.empty()) break;
  }
  return rows;
}

}  // namespace opinfer::io
