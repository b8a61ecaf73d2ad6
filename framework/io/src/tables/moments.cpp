#include "moments.hpp"

#include "opinfer/io/csv.hpp"
#include "opinfer/io/text.hpp"
#include "text/numbers.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

Moment moment_of(const Date& date) {
  return {.kind = Moment::Kind::kDate, .value = date.days(), .date = date};
}

// The last run of digits counts, so that "q1_round2" is round 2.
Moment read_numbered(std::string_view label) {
  const std::size_t end = label.find_last_of("0123456789") + 1;
  if (end == 0) return {};
  const std::size_t start = label.find_last_not_of("0123456789", end - 1) + 1;
  const std::optional<double> number = parse_number(label.substr(start, end - start));
  if (!number) return {};
  std::string_view suffix = label.substr(end);
  if (is_one_of(suffix.substr(0, 2), {"st", "nd", "rd", "th"})) suffix.remove_prefix(2);
  return {Moment::Kind::kNumbered, *number, std::string(label.substr(0, start)),
          std::string(suffix)};
}

DateOrder find_date_order(const std::vector<std::string>& labels, const PlaceOf& place) {
  int doubtful = -1;
  for (int k = 0; k < labels.size(); ++k) {
    const std::optional<Date> day_first = read_date(labels[k], DateOrder::kDayFirst);
    const std::optional<Date> month_first = read_date(labels[k], DateOrder::kMonthFirst);
    if (day_first == month_first) continue;
    if (!day_first) return DateOrder::kMonthFirst;
    if (!month_first) return DateOrder::kDayFirst;
    // Dates with points, as in 01.02.2024, always start with the day.
    if (doubtful < 0 && labels[k].find('.') > 2) doubtful = k;
  }
  if (doubtful < 0) return DateOrder::kDayFirst;
  refuse(
      "{}: the date '{}' may have the day or the month first; give --date-order dmy or "
      "--date-order mdy",
      place(doubtful), printable(labels[doubtful]));
}

// A dash is a minus in "t-1, t0, t1", and only a joint in "wave-1, wave-2".
void find_minus_signs(std::vector<Moment>& moments) {
  const auto dashed = [](const Moment& moment) { return moment.prefix.ends_with('-'); };
  if (std::ranges::all_of(moments, dashed)) return;
  for (Moment& moment : moments) {
    if (moment.prefix.ends_with('+')) moment.prefix.pop_back();
    if (!dashed(moment)) continue;
    moment.prefix.pop_back();
    moment.value = -moment.value;
  }
}

}  // namespace

Moment read_moment(std::string_view label, DateOrder order) {
  label = trim(label);
  if (const auto number = read_number(label))
    return {.kind = Moment::Kind::kNumber, .value = *number};
  if (const auto date = read_date(label, order)) return moment_of(*date);
  return read_numbered(label);
}

std::vector<Moment> read_moments(const std::vector<std::string>& labels, const PlaceOf& place,
                                 const std::string& date_order) {
  const DateOrder order = date_order.empty()    ? find_date_order(labels, place)
                          : date_order == "dmy" ? DateOrder::kDayFirst
                                                : DateOrder::kMonthFirst;
  const bool compact = std::ranges::all_of(
      labels, [](const std::string& label) { return read_compact_date(label).has_value(); });
  DecimalVote decimal;
  for (const std::string& label : labels) decimal.add(label, 0);
  const char mark = decimal.settled() ? decimal.mark("", "") : '.';

  std::vector<Moment> moments;
  moments.reserve(labels.size());
  for (const std::string& label : labels) {
    const std::optional<Date> date = compact ? read_compact_date(label) : std::nullopt;
    Moment& moment = moments.emplace_back(date ? moment_of(*date) : read_moment(label, order));
    if (moment.kind == Moment::Kind::kNumber) {
      moment.value = read_number(label, mark).value_or(moment.value);
    }
  }
  find_minus_signs(moments);
  return moments;
}

std::string axis_of(const Moment& moment) {
  switch (moment.kind) {
    case Moment::Kind::kNumber:
      return "number";
    case Moment::Kind::kDate:
      return "date";
    case Moment::Kind::kNumbered:
      return fmt::format("{}#{}", fold(moment.prefix), fold(moment.suffix));
    default:
      return "";
  }
}

bool is_time_word(std::string_view name) {
  return is_one_of(fold(name),
                   {"time",    "t",    "step",      "timestep",  "timepoint", "round", "wave",
                    "period",  "date", "datetime",  "timestamp", "day",       "week",  "month",
                    "quarter", "year", "iteration", "tick",      "session",   "term"});
}

bool is_agent_word(std::string_view name) {
  std::string word = fold(name);
  if (word.ends_with("id")) word.resize(word.size() - 2);
  if (word.empty()) return fold(name) == "id";
  return is_one_of(word, {"agent", "name", "subject", "participant", "person", "respondent", "user",
                          "node", "actor", "country"});
}

bool is_opinion_word(std::string_view name) {
  return is_one_of(fold(name), {"opinion", "value", "score", "response", "rating", "answer"});
}

bool is_plainly_a_time(std::string_view label) {
  if (is_date(label)) return true;
  const Moment moment = read_moment(label);
  return is_time_word(moment.prefix + moment.suffix);
}

}  // namespace opinfer::io
