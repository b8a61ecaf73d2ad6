#include "dates.hpp"

#include <array>
#include <chrono>
#include <cmath>
#include <vector>

#include "opinfer/io/csv.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

constexpr int kSecondsPerDay = 86'400;
constexpr std::array<std::string_view, 12> kMonthNames = {
    "january", "february", "march",     "april",   "may",      "june",
    "july",    "august",   "september", "october", "november", "december"};
constexpr std::array<std::string_view, 7> kDayNames = {
    "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"};

int day_number(int year, int month, int day) {
  const std::chrono::sys_days date = std::chrono::year(year) / month / day;
  return static_cast<int>(date.time_since_epoch().count());
}

Date date_of_day(int number) {
  const std::chrono::year_month_day date{std::chrono::sys_days(std::chrono::days(number))};
  return {static_cast<int>(date.year()), static_cast<int>(static_cast<unsigned>(date.month())),
          static_cast<int>(static_cast<unsigned>(date.day()))};
}

std::optional<Date> valid_date(int year, int month, int day,
                               Date::Precision precision = Date::Precision::kDay) {
  const Date date{.year = year, .month = month, .day = day, .precision = precision};
  if (month < 1 || month > 12 || day < 1 || day > date.days_in_month()) return std::nullopt;
  return date;
}

// From 1; 0 where `word` is neither a name nor three or more of its first letters.
template <std::size_t kCount>
int number_of_name(std::string_view word, const std::array<std::string_view, kCount>& names) {
  for (std::size_t k = 0; k < kCount && word.size() >= 3; ++k) {
    if (names[k].starts_with(word)) return static_cast<int>(k) + 1;
  }
  return 0;
}

std::string_view take_while(std::string_view& text, bool (*accept)(char)) {
  const std::string_view run =
      text.substr(0, std::ranges::find_if_not(text, accept) - text.begin());
  text.remove_prefix(run.size());
  return run;
}

int whole_number(std::string_view digits) {
  return digits.size() > 8 ? -1 : static_cast<int>(parse_number(digits).value_or(-1));
}

// A date's numbers, and a letter for each part: Y a year of four digits, n one or two digits,
// M a month's name, q and w the letters of a quarter and a week.
struct DateParts {
  std::string shape;
  std::vector<int> numbers;
};

DateParts cut_date(std::string_view text) {
  DateParts parts;
  while (!text.empty()) {
    if (const std::string_view digits = take_while(text, is_digit); !digits.empty()) {
      parts.shape += digits.size() == 4 ? 'Y' : digits.size() <= 2 ? 'n' : '?';
      parts.numbers.push_back(whole_number(digits));
    } else if (const std::string word = fold(take_while(text, is_letter)); word.empty()) {
      if (std::string_view(" ,-/.").find(text[0]) == std::string_view::npos) parts.shape += '?';
      text.remove_prefix(1);
    } else if (const int month = number_of_name(word, kMonthNames)) {
      parts.shape += 'M';
      parts.numbers.push_back(month);
    } else if (word == "q" || word == "w") {
      parts.shape += word;
    } else if (parts.shape.empty() ? number_of_name(word, kDayNames) == 0
                                   : !is_one_of(word, {"st", "nd", "rd", "th", "t", "m"})) {
      parts.shape += '?';
    }
  }
  return parts;
}

std::optional<Date> monday_of_week(int year, int week) {
  if (week < 1 || week > 53) return std::nullopt;
  const int in_first_week = day_number(year, 1, 4);
  const int since_monday = ((in_first_week + 3) % 7 + 7) % 7;  // Day 0 was a Thursday.
  return date_of_day(in_first_week - since_monday + 7 * (week - 1));
}

std::optional<Date> read_calendar(std::string_view text, DateOrder order) {
  using Precision = Date::Precision;
  const DateParts parts = cut_date(text);
  const std::string& shape = parts.shape;
  const std::vector<int>& n = parts.numbers;
  if (n.size() < 2) return std::nullopt;
  const int last_year = shape.back() == 'Y' ? n.back() : n.back() + (n.back() < 69 ? 2000 : 1900);

  if (is_one_of(shape, {"Ynn", "YMn"})) return valid_date(n[0], n[1], n[2]);
  const bool numeric = is_one_of(shape, {"nnY", "nnn"});
  if (is_one_of(shape, {"nMY", "nMn"}) || (numeric && order == DateOrder::kDayFirst)) {
    return valid_date(last_year, n[1], n[0]);
  }
  if (is_one_of(shape, {"MnY", "Mnn"}) || numeric) return valid_date(last_year, n[0], n[1]);
  if (is_one_of(shape, {"Yn", "YM"})) return valid_date(n[0], n[1], 1, Precision::kMonth);
  const bool as_in_excel = shape == "Mn" && text.size() == 6 && text[3] == '-';  // Jan-24
  if (is_one_of(shape, {"nY", "MY"}) || as_in_excel) {
    return valid_date(last_year, n[0], 1, Precision::kMonth);
  }
  if (shape == "Yqn") return valid_date(n[0], 3 * n[1] - 2, 1, Precision::kQuarter);
  if (shape == "qnY") return valid_date(n[1], 3 * n[0] - 2, 1, Precision::kQuarter);
  return shape == "Ywn" ? monday_of_week(n[0], n[1]) : std::nullopt;
}

// "9:30", "09:30:15.5 pm", "09:30+01:00"
bool read_clock(std::string_view text, Date& date) {
  const std::string_view clock =
      take_while(text, [](char c) { return is_digit(c) || c == ':' || c == '.'; });
  const std::vector<std::string> fields = split(clock, ':');
  int hour = whole_number(fields[0]);
  const int minute = fields.size() > 1 ? whole_number(fields[1]) : -1;
  const double second = fields.size() > 2 ? parse_number(fields[2]).value_or(-1) : 0;
  if (fields.size() > 3 || hour < 0 || hour > 24 || minute < 0 || minute > 59 || second < 0 ||
      second > 61) {
    return false;
  }
  text = trim(text);
  const std::string word = fold(take_while(text, is_letter));
  if (word == "am" || word == "pm") hour = hour % 12 + (word == "pm" ? 12 : 0);
  date.seconds = 3600 * hour + 60 * minute + second;
  if (text.starts_with('+') || text.starts_with('-')) {
    std::string digits(text.substr(1));
    std::erase(digits, ':');
    if (!all_digits(digits) || digits.size() > 4) return false;
    const int offset = whole_number(digits) * (digits.size() <= 2 ? 100 : 1);
    const int minutes = offset / 100 * 60 + offset % 100;
    date.zone = (text[0] == '-' ? -60 : 60) * minutes;
    text = {};
  }
  return text.empty() && is_one_of(word, {"", "am", "pm", "z", "utc", "gmt"});
}

}  // namespace

double Date::days() const {
  return day_number(year, month, day) + (seconds - zone) / kSecondsPerDay;
}

int Date::days_in_month() const {
  const auto last = std::chrono::year(year) / month / std::chrono::last;
  return static_cast<int>(static_cast<unsigned>(last.day()));
}

std::optional<Date> read_date(std::string_view text, DateOrder order) {
  text = trim(text);
  if (text.size() > 60 || parse_number(text)) return std::nullopt;
  std::size_t clock = text.find(':');
  if (clock == std::string_view::npos) return read_calendar(text, order);
  while (clock > 0 && is_digit(text[clock - 1])) --clock;
  std::optional<Date> date = clock == 0 ? Date{} : read_calendar(text.substr(0, clock), order);
  return date && read_clock(text.substr(clock), *date) ? date : std::nullopt;
}

std::optional<Date> read_compact_date(std::string_view text) {
  if (!all_digits(text) || (text.size() != 6 && text.size() != 8)) return std::nullopt;
  const int year = whole_number(text.substr(0, 4));
  const int month = whole_number(text.substr(4, 2));
  if (year < 1800 || year > 2200) return std::nullopt;
  return text.size() == 6 ? valid_date(year, month, 1, Date::Precision::kMonth)
                          : valid_date(year, month, whole_number(text.substr(6)));
}

std::string day_text(double days) {
  const double seconds = std::round(days * kSecondsPerDay);
  const double whole_days = std::floor(seconds / kSecondsPerDay);
  const Date date = date_of_day(static_cast<int>(whole_days));
  std::string text = fmt::format("{:04}-{:02}-{:02}", date.year, date.month, date.day);
  if (const int s = static_cast<int>(seconds - whole_days * kSecondsPerDay); s > 0) {
    text += fmt::format(" {:02}:{:02}:{:02}", s / 3600, s / 60 % 60, s % 60);
  }
  return text;
}

std::string month_text(int months, Date::Precision precision) {
  return precision == Date::Precision::kQuarter
             ? fmt::format("{:04}Q{}", months / 12, months % 12 / 3 + 1)
             : fmt::format("{:04}-{:02}", months / 12, months % 12 + 1);
}

}  // namespace opinfer::io
