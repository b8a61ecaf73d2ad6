#include "header.hpp"

#include <cmath>
#include <set>

#include "moments.hpp"
#include "opinfer/io/csv.hpp"
#include "simulators.hpp"
#include "text/delimiter.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

bool is_fraction(std::string_view cell) {
  const double value = read_number(cell).value_or(0);
  return value != std::floor(value);
}

// Judges the first rows. A position is an index into `rows_`.
class HeaderSearch {
 public:
  HeaderSearch(const Grid& grid, char delimiter, const std::string& file,
               const TableOptions& options)
      : grid_(grid),
        delimiter_(delimiter),
        file_(file),
        options_(options),
        rows_(sample_rows(grid)) {
    if (rows_.empty()) refuse("{}: is empty", file);
    const int width = usual_width(grid, rows_);
    limits::check(width, limits::kTableColumns, file, "columns");
    // The later rows are surely data.
    std::vector<bool> used(width);
    for (int at = size() / 2; at < size(); ++at) {
      for (int c = 0; c < width && grid.width(rows_[at]) == width; ++c) {
        used[c] = used[c] || !cell(at, c).empty();
      }
    }
    for (int c = 0; c < width; ++c) {
      if (used[c]) used_.push_back(c);
    }
    width_ = used_.empty() ? width : used_.back() + 1;
  }

  Header find() const {
    if (all_digits(options_.header)) return header_on_line();
    for (const int row : rows_) {
      if (grid_.cell(row, 0) == kNetLogoRun) return header_in(row);
    }
    const int first = first_of_table();
    if (options_.header == "no") return without_header(first);
    for (int at = first; at < size() && (at == first || !has_number(at - 1)); ++at) {
      if (names_a_column(at) && (at == first || !has_number(at))) return header_in(rows_[at]);
    }
    if (options_.header == "yes" || differs_from_below(first)) return header_in(rows_[first]);
    if (first > 0 && !has_number(first - 1) && grid_.width(rows_[first - 1]) >= width_ &&
        2 * filled_cells(grid_, rows_[first - 1]) > width_) {
      return header_in(rows_[first - 1]);  // Some of its names are blank.
    }
    if (const int above = rows_[first] - 1; above >= 0 && grid_.marked(above)) {
      Header commented = header_in(above);  // As NumPy writes it.
      if (names_in(above).size() == width_) return commented;
    }
    // Too narrow for its rows, as above unquoted decimal commas; those rows are then refused.
    if (first > 0 && grid_.width(rows_[first - 1]) > 2 && is_time_word(cell(first - 1, 0))) {
      return header_in(rows_[first - 1]);
    }
    return numbers_are_names(first) ? header_in(rows_[first]) : without_header(first);
  }

  // Survey tools put the question above the names of its parts, or its wording below its name.
  Header with_further_rows(Header header) const {
    const int at = static_cast<int>(std::ranges::find(rows_, header.row) - rows_.begin());
    if (at == size() || has_number(at)) return header;
    if (at > 0 && options_.header.empty() && heads_the_row_below(at - 1)) {
      merge(header, names_in(rows_[at - 1]), std::vector(header.names));
    }
    constexpr int kMostFurther = 2;
    for (int next = at + 1; next <= at + kMostFurther && describes_columns(next); ++next) {
      if (header.aliases.empty()) merge(header, std::vector(header.names), names_in(rows_[next]));
      header.first_data_row = rows_[next] + 1;
    }
    return header;
  }

 private:
  bool heads_the_row_below(int at) const {
    return cell(at + 1, 0).empty() && !cell(at, 0).empty() && filled_cells(grid_, rows_[at]) > 1 &&
           grid_.width(rows_[at]) >= width_ &&
           grid_.line(rows_[at]) + 1 == grid_.line(rows_[at + 1]) && !has_number(at) &&
           count(at, is_date) == 0 && !cell(at, 0).ends_with(':');
  }

  // It has different words above at least two columns of numbers, and no number at all.
  bool describes_columns(int at) const {
    if (at + 1 >= size() || has_number(at) || !options_.levels.empty()) return false;
    std::set<std::string_view> words;
    for (const int c : used_) {
      int numbers = 0;
      for (int below = at + 1; below < size(); ++below)
        numbers += read_number(cell(below, c)) ? 1 : 0;
      if (2 * numbers >= size() - at - 1 && !is_value(cell(at, c))) words.insert(cell(at, c));
    }
    return words.size() > 1;
  }

  // A name that spans several columns gives way to the names of its parts.
  static void merge(Header& header, std::vector<std::string> upper,
                    std::vector<std::string> lower) {
    upper.resize(header.width);
    lower.resize(header.width);
    header.aliases.resize(header.width);
    for (int c = 0; c < header.width; ++c) {
      const bool spans = c + 1 < header.width && upper[c + 1].empty() && !lower[c + 1].empty();
      const bool from_below = upper[c].empty() || (spans && !lower[c].empty());
      header.names[c] = from_below ? lower[c] : upper[c];
      header.aliases[c] = from_below ? upper[c] : lower[c];
    }
  }

  int size() const { return static_cast<int>(rows_.size()); }
  std::string_view cell(int at, int column) const { return trim(grid_.cell(rows_[at], column)); }

  template <typename Test>
  int count(int at, const Test& test) const {
    int found = 0;
    for (int c = 0; c < grid_.width(rows_[at]); ++c) found += test(cell(at, c)) ? 1 : 0;
    return found;
  }

  bool has_number(int at) const {
    return count(at, [](std::string_view text) { return read_number(text).has_value(); }) > 0;
  }

  // R leaves out the name of its index column.
  bool lacks_index_name(int at) const {
    return width_ > 2 && grid_.width(rows_[at]) == width_ - 1 && at + 1 < size() &&
           filled_cells(grid_, rows_[at]) == width_ - 1 && !has_number(at) && has_number(at + 1) &&
           !names_a_column(at + 1);
  }

  int first_of_table() const {
    for (int at = 0; at < size(); ++at) {
      if (lacks_index_name(at)) return at;
      if (grid_.width(rows_[at]) < width_) continue;
      const bool complete =
          std::ranges::all_of(used_, [&](int c) { return c == 0 || !cell(at, c).empty(); });
      const bool only_values = count(at, is_value) == grid_.width(rows_[at]);
      if (complete || only_values || read_number(cell(at, 0)) || is_date(cell(at, 0))) return at;
    }
    return 0;
  }

  bool names_a_column(int at) const {
    const std::string time = fold(options_.time);
    const std::string agent = fold(options_.agent);
    const auto is_name = [&](std::string_view text) {
      if (is_value(text)) return false;
      return is_time_word(text) || is_agent_word(text) || fold(text) == time || fold(text) == agent;
    };
    // In data without a header, "t" or "user" could be the name of an agent.
    return count(at, is_name) > 0 && (count(at, is_fraction) == 0 || fold(cell(at, 0)).size() > 1);
  }

  bool differs_from_below(int first) const {
    if (2 * count(first, is_fraction) >= width_) return false;
    if (!has_number(first)) return true;
    return std::ranges::any_of(used_, [&](int c) {
      int numbers = 0;
      int dates = 0;
      for (int at = first + 1; at < size(); ++at) {
        if (read_number(cell(at, c))) ++numbers;
        if (c == 0 && is_date(cell(at, c))) ++dates;
      }
      const std::string_view top = cell(first, c);
      const int below = size() - first - 1;
      if (c == 0 && top.empty()) return count(first, is_fraction) == 0;  // An unnamed index.
      return !is_value(top) && (2 * numbers > below || (2 * dates > below && !is_date(top)));
    });
  }

  // Whole, rising numbers may be ids or years.
  bool numbers_are_names(int first) const {
    const int start = is_value(cell(first, 0)) ? 0 : 1;
    if (width_ - start < 3 || first + 1 == size()) return false;
    Range span{0, -kUnlimited};
    for (int c = start; c < width_; ++c) {
      const double value = parse_number(cell(first, c)).value_or(kMissing);
      if (!all_digits(cell(first, c)) || !(value > span.high)) return false;
      span = {c == start ? value : span.low, value};
    }
    int fractions = 0;
    int within = 0;
    for (int at = first + 1; at < size(); ++at) {
      fractions += count(at, is_fraction);
      within +=
          count(at, [&](auto text) { return span.contains(read_number(text).value_or(kMissing)); });
    }
    if (start == 1 && (fractions > 0 || within == 0)) return true;
    if (span.high - span.low != width_ - start - 1) return false;
    refuse(
        "{}, line {}: the numbers in a row may be the names of the columns or the first "
        "opinions; give --header yes or --header no",
        file_, grid_.line(rows_[first]));
  }

  std::vector<std::string> names_in(int row) const {
    std::vector<std::string> names;
    names.reserve(grid_.width(row));
    for (int c = 0; c < grid_.width(row); ++c) names.emplace_back(trim(grid_.cell(row, c)));
    if (grid_.marked(row)) {
      names[0] = std::string(trim(names[0].erase(0, names[0].find_first_not_of("#%/"))));
      if (names[0].empty() && delimiter_ == ' ') names.erase(names.begin());
    }
    return names;
  }

  Header header_in(int row) const {
    limits::check(grid_.width(row), limits::kTableColumns, file_, "columns");
    std::vector<std::string> names = names_in(row);
    // With decimal commas between commas, or a stray cell, the first column is no index.
    if (names.size() + 1 == width_ && first_column_is_distinct(row))
      names.insert(names.begin(), "");
    while (names.size() > width_ && names.back().empty()) names.pop_back();
    const int width = static_cast<int>(names.size());
    return {std::move(names), row, row + 1, width};
  }

  bool first_column_is_distinct(int header_row) const {
    std::vector<std::string_view> cells;
    for (const int row : rows_) {
      if (row <= header_row) continue;
      if (grid_.width(row) < width_) return false;
      cells.push_back(grid_.cell(row, 0));
    }
    std::ranges::sort(cells);
    return std::ranges::adjacent_find(cells) == cells.end();
  }

  Header header_on_line() const {
    for (int row = 0; row < grid_.rows(); ++row) {
      if (grid_.line(row) == parse_number(options_.header)) return header_in(row);
    }
    refuse("{}: --header is {}, but that line is empty or past the end", file_, options_.header);
  }

  // Columns that are empty throughout are left out later.
  Header without_header(int first) const {
    int width = width_;
    while (width < grid_.width(rows_[first]) && !cell(first, width).empty()) ++width;
    limits::check(width, limits::kTableColumns, file_, "columns");
    return {.first_data_row = rows_[first], .width = std::max(width, usual_width(grid_, rows_))};
  }

  const Grid& grid_;
  char delimiter_;
  const std::string& file_;
  const TableOptions& options_;
  std::vector<int> rows_;
  std::vector<int> used_;  // The columns that hold something.
  int width_ = 0;
};

}  // namespace

bool is_value(std::string_view cell) {
  return read_number(cell) || is_missing_mark(cell) || is_infinity(cell);
}

Header find_header(const Grid& grid, char delimiter, const std::string& file,
                   const TableOptions& options) {
  const HeaderSearch search(grid, delimiter, file, options);
  return search.with_further_rows(search.find());
}

}  // namespace opinfer::io
