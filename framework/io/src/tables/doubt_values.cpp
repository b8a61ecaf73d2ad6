// Doubts that the values in the columns raise.
#include <cmath>
#include <set>

#include "columns.hpp"
#include "doubts.hpp"
#include "moments.hpp"
#include "text/names.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {
namespace {

constexpr std::size_t kWidestLongTable = 60;
constexpr std::size_t kRowsOfLongTable = 5000;  // Enough to judge by.

// A column with its values numbered.
struct Factor {
  int column = 0;
  std::vector<int> codes;  // By row.
  int count = 0;
  bool whole = true;  // It holds no fraction.
  bool text = false;
  Range span{kUnlimited, -kUnlimited};

  bool could_be_key() const { return whole && count > 1 && count < codes.size(); }
  bool consecutive() const { return !text && span.high - span.low + 1 == count; }
};

Factor factor_of(const Sheet& sheet, const std::vector<int>& rows, int column) {
  Factor factor{.column = column};
  Names values;
  for (const int row : rows) {
    const std::string_view cell = sheet.cell(row, column);
    factor.codes.push_back(values.add(cell));
    const std::optional<double> number = read_number(cell);
    factor.text = factor.text || (!number && !is_missing_mark(cell));
    if (!number) continue;
    factor.whole = factor.whole && *number == std::floor(*number);
    factor.span = {std::min(factor.span.low, *number), std::max(factor.span.high, *number)};
  }
  factor.count = values.size();
  return factor;
}

int count_pairs(const Factor& a, const Factor& b) {
  std::set<std::pair<int, int>> pairs;
  for (std::size_t row = 0; row < a.codes.size(); ++row) pairs.emplace(a.codes[row], b.codes[row]);
  return static_cast<int>(pairs.size());
}

// No pair of values comes twice, and at least this share of all pairs comes.
bool form_a_grid(const Factor& a, const Factor& b, double share) {
  const double rows = a.codes.size();
  const double pairs = static_cast<double>(a.count) * b.count;
  return a.could_be_key() && b.could_be_key() && rows > 4 && pairs >= rows &&
         rows >= share * pairs && count_pairs(a, b) == rows;
}

// Answers on one short scale form grids by chance.
bool share_a_short_scale(const std::vector<Factor>& factors) {
  constexpr double kLongestScale = 10;
  Range span{kUnlimited, -kUnlimited};
  for (const Factor& factor : factors) {
    if (!factor.whole) return false;
    span = {std::min(span.low, factor.span.low), std::max(span.high, factor.span.high)};
  }
  return !(span.high - span.low > kLongestScale);
}

// Above 0 for what looks like a time, below for what looks like an agent.
int likeness_to_time(const Sheet& sheet, const Layout& layout, const Factor& factor) {
  const int c = factor.column;
  if (c == layout.time || is_time_word(sheet.name(c)) || holds_plain_times(sheet, c)) return 2;
  if (names_an_identifier(sheet, c)) return -2;
  return factor.text ? -1 : factor.consecutive() ? 1 : 0;
}

[[noreturn]] void refuse_long(const Sheet& sheet, const Layout& layout,
                              const std::vector<Factor>& factors, const Factor& first,
                              const Factor& second) {
  const int order =
      likeness_to_time(sheet, layout, first) - likeness_to_time(sheet, layout, second);
  const Factor& time = order >= 0 ? first : second;
  const Factor& agent = order >= 0 ? second : first;
  std::vector<std::string> varying;  // Within an agent, and within a time.
  for (const Factor& factor : factors) {
    if (!factor.text && !is_index(sheet, factor.column) && count_pairs(factor, time) > time.count &&
        count_pairs(factor, agent) > agent.count) {
      varying.push_back(sheet.handle(factor.column));
    }
  }
  const std::string start =
      fmt::format("{}: {} and {} tell all rows apart, as times and agents do", sheet.file(),
                  sheet.title(first.column), sheet.title(second.column));
  TableOptions likely{.time = sheet.handle(time.column), .agent = sheet.handle(agent.column)};
  if (order != 0 && varying.size() == 1) {
    likely.opinion = varying;
    throw LayoutDoubt(fmt::format("{}; if so, give {}", start, table_flags(likely)), likely);
  }
  refuse(
      "{}; name each with --time or --agent, and the opinions with --opinion; if one tells "
      "discussions, topics or groups apart, name it with --trajectory, --topic or --group{}",
      start, layout.time == kNoColumn ? "; if every column is an agent, give --time none" : "");
}

// Von Neumann's ratio: the mean square of the differences between neighbours in a line, over that
// between any two of its values. It is near 1 where the order means nothing.
class Roughness {
 public:
  void add(std::vector<double> line) {
    std::erase_if(line, is_missing);
    if (line.size() < 2) return;
    double mean = 0;
    for (const double value : line) mean += value / line.size();
    for (std::size_t k = 0; k < line.size(); ++k) {
      any_ += 2 * std::pow(line[k] - mean, 2);
      if (k > 0) neighbours_ += std::pow(line[k] - line[k - 1], 2);
    }
  }
  double ratio() const { return any_ > 0 ? neighbours_ / any_ : kMissing; }

 private:
  double neighbours_ = 0;
  double any_ = 0;
};

}  // namespace

void doubt_long(const Sheet& sheet, const Layout& layout, const std::vector<int>& spare) {
  const bool timed = layout.time != kNoColumn;
  if (spare.size() > kWidestLongTable || spare.size() < (timed ? 2 : 3)) return;
  if (timed && !has_repeats(sheet, layout.key_with(layout.time))) return;
  const std::vector<int> key = layout.key_with(kNoColumn);
  const std::string first_key = row_key(sheet, sheet.rows()[0], key);
  std::vector<int> rows;
  for (const int row : sheet.rows()) {
    if (rows.size() == kRowsOfLongTable) break;
    if (!sheet.is_bare(row) && row_key(sheet, row, key) == first_key) rows.push_back(row);
  }
  std::vector<Factor> factors;
  if (timed) factors.push_back(factor_of(sheet, rows, layout.time));
  for (const int c : spare) factors.push_back(factor_of(sheet, rows, c));

  // Agents come and go, so a grid need not be full; but by chance, few rows fill half of one.
  constexpr std::size_t kRowsBeyondChance = 12;
  const bool strict = !timed && (share_a_short_scale(factors) || rows.size() < kRowsBeyondChance);
  const double share = timed ? 0 : strict ? 1 : 0.5;
  for (std::size_t a = 0; a < (timed || strict ? 1 : factors.size()); ++a) {
    for (std::size_t b = a + 1; b < (strict ? 2 : factors.size()); ++b) {
      if (!form_a_grid(factors[a], factors[b], share)) continue;
      refuse_long(sheet, layout, factors, factors[a], factors[b]);
    }
  }
}

void doubt_orientation(const Sheet& sheet, const Layout& layout) {
  constexpr std::size_t kJudged = 300;
  constexpr std::size_t kLeastCells = 20;
  const std::size_t rows = sheet.rows().size();
  const std::size_t columns = layout.values.size();
  if (columns < 4 || rows * columns < kLeastCells || !layout.key_with(kNoColumn).empty()) return;
  Roughness along;
  Roughness down;
  std::vector<std::vector<double>> by_column(std::min(columns, kJudged));
  for (std::size_t r = 0; r < std::min(rows, kJudged); ++r) {
    std::vector<double> line;
    for (std::size_t c = 0; c < by_column.size(); ++c) {
      line.push_back(read_number(sheet.cell(sheet.rows()[r], layout.values[c])).value_or(kMissing));
      by_column[c].push_back(line.back());
    }
    along.add(std::move(line));
  }
  for (std::vector<double>& line : by_column) down.add(std::move(line));
  const bool lopsided = !sheet.has_header() && columns >= 20 * rows;
  if (!(down.ratio() > 0.6 && (along.ratio() < 0.5 || lopsided))) return;
  throw LayoutDoubt(
      fmt::format("{}: would be {} at {}, but opinions do not run on from one row to the next; if "
                  "each row is an agent give --transpose, and if rows are times give --time none",
                  sheet.file(), counted(columns, "agent"), counted(rows, "time")),
      {.transpose = true});
}

}  // namespace opinfer::io
