#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>

namespace opinfer::io {

enum class DateOrder : std::int8_t { kDayFirst, kMonthFirst };

struct Date {
  enum class Precision : std::int8_t { kDay, kMonth, kQuarter };

  int year = 1970;
  int month = 1;
  int day = 1;
  double seconds = 0;  // Into the day, on the local clock.
  double zone = 0;     // Seconds ahead of UTC.
  Precision precision = Precision::kDay;

  double days() const;  // Since 1970-01-01 UTC.
  int months() const { return 12 * year + month - 1; }
  int days_in_month() const;
  bool operator==(const Date&) const = default;
};

// A day, week, month or quarter in the usual spellings, or a time of day, or both. `order` matters
// only where the year comes last and the month is a number.
std::optional<Date> read_date(std::string_view text, DateOrder order);

inline bool is_date(std::string_view text) {
  return read_date(text, DateOrder::kDayFirst) || read_date(text, DateOrder::kMonthFirst);
}

// Digits alone, as in 20240131 or 202401.
std::optional<Date> read_compact_date(std::string_view text);

std::string day_text(double days);  // ISO 8601, with the time where it is not midnight.
std::string month_text(int months, Date::Precision precision);

}  // namespace opinfer::io
