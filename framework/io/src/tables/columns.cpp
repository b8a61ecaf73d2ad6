#include "columns.hpp"

#include <cmath>
#include <set>
#include <unordered_map>
#include <unordered_set>

#include "levels.hpp"
#include "moments.hpp"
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

std::string row_key(const Sheet& sheet, int row, const std::vector<int>& columns) {
  std::string key;
  for (const int column : columns) key.append(sheet.cell(row, column)).push_back('\0');
  return key;
}

bool has_repeats(const Sheet& sheet, const std::vector<int>& columns) {
  std::unordered_set<std::string> seen;
  return std::ranges::any_of(sheet.rows(), [&](int row) {
    return !sheet.is_bare(row) && !seen.insert(row_key(sheet, row, columns)).second;
  });
}

bool tells_rows_apart(const Sheet& sheet, int column, const std::vector<int>& within) {
  std::unordered_map<std::string, std::string_view> firsts;
  return sheet.rows().size() == 1 || std::ranges::any_of(sheet.rows(), [&](int row) {
           const std::string_view cell = sheet.cell(row, column);
           return !sheet.is_bare(row) &&
                  firsts.emplace(row_key(sheet, row, within), cell).first->second != cell;
         });
}

bool names_an_identifier(const Sheet& sheet, int column) {
  const std::string_view name = sheet.name(column);
  // Words end at a mark, and where a capital follows a small letter. So "David" is one word.
  std::vector<std::string> words(1);
  for (std::size_t at = 0; at < name.size(); ++at) {
    const bool is_mark = std::string_view(" _-.").find(name[at]) != std::string_view::npos;
    const bool capital = at > 0 && name[at] >= 'A' && name[at] <= 'Z' && name[at - 1] >= 'a';
    if (is_mark || capital) words.emplace_back();
    words.back() += fold(name.substr(at, 1));
  }
  const bool named =
      is_agent_word(name) ||
      is_one_of(fold(name), {"pid", "pidp", "uid", "hhid", "idno", "caseid", "respid", "responseid",
                             "workerid", "userid", "idx"}) ||
      (words.size() > 1 && (is_one_of(words.back(), {"id", "idx", "no", "nr", "number", "code"}) ||
                            (is_one_of(words[0], {"id", "idx"}) && !all_digits(words[1]))));
  return named && !holds_fractions(sheet, column);
}

std::vector<int> columns_of_words(const Sheet& sheet, const std::vector<int>& columns,
                                  const TableOptions& options) {
  constexpr std::size_t kRowsJudged = 200;
  std::set<std::string> stated;
  for (const std::string& label : parse_levels(options.levels).labels) stated.insert(fold(label));
  std::vector<std::set<std::string>> words(columns.size());
  std::unordered_map<std::string, int> columns_with;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    if (!holds_text(sheet, columns[k])) {
      const auto is_number = [&](int row) {
        return read_number(sheet.cell(row, columns[k])).has_value();
      };
      const bool is_key = is_index(sheet, columns[k]) || counts_rows(sheet, columns[k], true);
      if (stated.empty() && !is_key && std::ranges::any_of(sheet.rows(), is_number)) return {};
      continue;
    }
    for (std::size_t at = 0; at < std::min(sheet.rows().size(), kRowsJudged); ++at) {
      const std::string_view cell = sheet.cell(sheet.rows()[at], columns[k]);
      if (!is_missing_mark(cell) || (!cell.empty() && stated.contains(fold(cell)))) {
        words[k].insert(fold(cell));
      }
    }
    for (const std::string& word : words[k]) ++columns_with[word];
  }
  std::vector<int> worded;
  for (std::size_t k = 0; k < columns.size(); ++k) {
    const auto is_answer = [&](const std::string& word) {
      return stated.empty() ? columns_with[word] > 1 : stated.contains(word);
    };
    if (std::ranges::any_of(words[k], is_answer)) worded.push_back(columns[k]);
  }
  return worded;
}

}  // namespace opinfer::io
