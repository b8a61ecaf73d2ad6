#include "table/columns.hpp"

#include <cmath>
#include <set>
#include <unordered_set>

#include "table/moments.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {

bool holds_text(const Sheet& sheet, int column) {
  bool has_text = false;
  for (const int row : sheet.rows()) {
    const std::string_view cell = sheet.cell(row, column);
    if (read_number(cell) || is_infinity(cell)) return false;
    has_text = has_text || !is_missing_mark(cell);
  }
  return has_text;
}

bool counts_rows(const Sheet& sheet, int column, bool gaps) {
  std::vector<double> values;
  for (const int row : sheet.rows()) {
    if (sheet.is_bare(row)) continue;
    const double value = read_number(sheet.cell(row, column)).value_or(kMissing);
    if (value != std::floor(value)) return false;
    values.push_back(value);
  }
  if (values.size() < 3) return false;
  const double direction = values[1] > values[0] ? 1 : -1;
  std::size_t jumps = 0;
  for (std::size_t k = 1; k < values.size(); ++k) {
    const double step = direction * (values[k] - values[k - 1]);
    if (step < 1) return false;
    if (step > 1) ++jumps;
  }
  return jumps <= (gaps ? values.size() / 4 : 0);
}

bool is_index(const Sheet& sheet, int column) {
  const std::string_view name = sheet.name(column);
  if (!sheet.has_header()) return false;
  if (name.empty() || name == "#" || name == "...1" || name.starts_with("Unnamed: ")) return true;
  return is_one_of(fold(name), {"index", "row", "x", "id", "no", "n"}) &&
         counts_rows(sheet, column);
}

bool holds_fractions(const Sheet& sheet, int column) {
  return std::ranges::any_of(sheet.rows(), [&](int row) {
    const double value = read_number(sheet.cell(row, column)).value_or(0);
    return value != std::floor(value);
  });
}

bool holds_plain_times(const Sheet& sheet, int column) {
  const std::size_t judged = std::min<std::size_t>(sheet.rows().size(), 20);
  const auto times =
      std::count_if(sheet.rows().begin(), sheet.rows().begin() + judged,
                    [&](int row) { return is_plainly_a_time(sheet.cell(row, column)); });
  return 2 * times > judged;
}

bool has_repeats(const Sheet& sheet, int column) {
  std::unordered_set<std::string_view> seen;
  return std::ranges::any_of(sheet.rows(), [&](int row) {
    return !sheet.is_bare(row) && !seen.insert(sheet.cell(row, column)).second;
  });
}

bool form_a_grid(const Sheet& sheet, int first, int second) {
  std::unordered_set<std::string_view> firsts;
  std::unordered_set<std::string_view> seconds;
  std::set<std::pair<std::string_view, std::string_view>> pairs;
  for (const int row : sheet.rows()) {
    firsts.insert(sheet.cell(row, first));
    seconds.insert(sheet.cell(row, second));
    if (firsts.size() * seconds.size() > sheet.rows().size()) return false;
    pairs.emplace(sheet.cell(row, first), sheet.cell(row, second));
  }
  return firsts.size() > 1 && seconds.size() > 1 && pairs.size() > 4 &&
         pairs.size() == sheet.rows().size();
}

}  // namespace opinfer::io
