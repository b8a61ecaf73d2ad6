#include "where.hpp"

#include <map>

#include "moments.hpp"
#include "text/names.hpp"
#include "text/numbers.hpp"

namespace opinfer::io {
namespace {

// Tests the different values of one column.
class ColumnFilter {
 public:
  ColumnFilter(const Sheet& sheet, int column, const TableOptions& options)
      : sheet_(sheet), column_(column), options_(options) {
    for (const int row : sheet.rows()) {
      if (values_.add(sheet.cell(row, column)) == first_rows_.size()) first_rows_.push_back(row);
    }
  }

  std::vector<int> rows_meeting(const std::vector<Condition>& conditions) const {
    std::vector<bool> allowed(values_.size(), true);
    std::vector<bool> chosen;
    for (const Condition& condition : conditions) {
      const bool is_range =
          condition.value.find("..") != std::string::npos && values_.find(condition.value) < 0;
      const std::vector<bool> meets =
          is_range ? within(condition.value) : equal_to(condition.value);
      const bool is_choice = !is_range && !condition.negated;
      if (is_choice) chosen.resize(meets.size());
      for (int k = 0; k < values_.size(); ++k) {
        if (is_choice && meets[k]) chosen[k] = true;
        if (!is_choice && meets[k] == condition.negated) allowed[k] = false;
      }
    }
    std::vector<int> rows;
    for (const int row : sheet_.rows()) {
      const int k = values_.find(sheet_.cell(row, column_));
      if (allowed[k] && (chosen.empty() || chosen[k])) rows.push_back(row);
    }
    if (rows.empty()) {
      refuse("{}: no row is left by --where on {}, which holds {}", sheet_.file(),
             sheet_.title(column_), list_names(values_.all()));
    }
    return rows;
  }

 private:
  std::vector<bool> equal_to(const std::string& wanted) const {
    // Long ids differ in digits that a number would round away.
    constexpr std::size_t kExactDigits = 15;
    const std::optional<double> number =
        wanted.size() <= kExactDigits ? read_number(wanted) : std::nullopt;
    const bool spelled_so = values_.find(wanted) >= 0;
    std::vector<bool> meets(values_.size());
    for (int k = 0; k < values_.size(); ++k) {
      meets[k] = values_[k] == wanted || (number ? read_number(values_[k]) == number
                                                 : !spelled_so && fold(values_[k]) == fold(wanted));
      if (!number && !spelled_so && fold(sheet_.word(first_rows_[k], column_)) == fold(wanted)) {
        meets[k] = true;
      }
    }
    return meets;
  }

  std::vector<bool> within(const std::string& range) const {
    const std::size_t dots = range.find("..");
    const std::string low(trim(range.substr(0, dots)));
    const std::string high(trim(range.substr(dots + 2)));
    std::vector<std::string> labels = values_.all();
    labels.push_back(low.empty() ? high : low);
    labels.push_back(high.empty() ? low : high);
    const auto place = [&](int k) {
      return k < values_.size() ? sheet_.place(first_rows_[k]) : "--where";
    };
    const std::vector<Moment> moments = read_moments(labels, place, options_.date_order);
    const Moment& from = moments[values_.size()];
    const Moment& to = moments.back();
    if (from.kind == Moment::Kind::kWord || from.kind != to.kind) {
      refuse("--where: the ends of '{}' must both be numbers, dates or labels such as 'wave 3'",
             printable(range));
    }
    std::vector<bool> meets(values_.size());
    for (int k = 0; k < values_.size(); ++k) {
      const double value = measured_like(moments[k], from);
      meets[k] = (low.empty() || value >= from.value) &&
                 (high.empty() || measured_like(moments[k], to) <= to.value);
    }
    return meets;
  }

  // A date is cut to what the bound tells, so that "..2024" and "..2024-03" hold to their last day.
  static double measured_like(const Moment& moment, const Moment& bound) {
    using Kind = Moment::Kind;
    if (moment.kind != Kind::kDate) {
      return moment.kind == Kind::kWord || bound.kind == Kind::kDate ? kMissing : moment.value;
    }
    const Date& date = moment.date;
    if (bound.kind != Kind::kDate) return date.year;
    if (bound.date.precision == Date::Precision::kDay) {
      return bound.date.seconds > 0 ? moment.value : Date{date.year, date.month, date.day}.days();
    }
    const int months = bound.date.precision == Date::Precision::kQuarter ? 3 : 1;
    return Date{date.year, date.month - (date.month - 1) % months}.days();
  }

  const Sheet& sheet_;
  int column_;
  const TableOptions& options_;
  Names values_;
  std::vector<int> first_rows_;
};

}  // namespace

Condition parse_condition(std::string_view text) {
  const std::size_t equals = text.find('=');
  if (equals == std::string_view::npos || equals == 0) {
    refuse("--where is '{}', but must be COL=VALUE, COL!=VALUE or COL=LOW..HIGH", printable(text));
  }
  const bool negated = text[equals - 1] == '!';
  return {std::string(trim(text.substr(0, negated ? equals - 1 : equals))),
          std::string(trim(text.substr(equals + 1))), negated};
}

std::vector<int> apply_conditions(Sheet& sheet, const TableOptions& options) {
  std::map<int, std::vector<Condition>> by_column;
  for (const std::string& text : options.where) {
    const Condition condition = parse_condition(text);
    by_column[sheet.column(condition.column, "--where")].push_back(condition);
  }
  std::vector<int> columns;
  columns.reserve(by_column.size());
  for (const auto& [column, conditions] : by_column) {
    sheet.keep_rows(ColumnFilter(sheet, column, options).rows_meeting(conditions));
    columns.push_back(column);
  }
  return columns;
}

}  // namespace opinfer::io
