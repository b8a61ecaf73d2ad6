#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "dates.hpp"

namespace opinfer::io {

// What the label of a time says.
struct Moment {
  enum class Kind : std::int8_t { kWord, kNumber, kNumbered, kDate };

  Kind kind = Kind::kWord;
  double value = 0;    // The number, or a date's days.
  std::string prefix;  // Around the number of a label such as "wave 10".
  std::string suffix;
  Date date;
};

Moment read_moment(std::string_view label, DateOrder order = DateOrder::kDayFirst);

// Gives "FILE, line N" for the label with an index.
using PlaceOf = std::function<std::string(int)>;

// Reads labels together, since some settle how others are meant. Throws InputError where day and
// month could be either way round and `date_order` is empty.
std::vector<Moment> read_moments(const std::vector<std::string>& labels, const PlaceOf& place,
                                 const std::string& date_order);

// Equal for moments that lie on one axis, and empty for a word.
std::string axis_of(const Moment& moment);

// Names that columns commonly have, in any letter case.
bool is_time_word(std::string_view name);
bool is_agent_word(std::string_view name);
bool is_opinion_word(std::string_view name);

// A date, or a number after a word for time, such as "wave 10" or "t3".
bool is_plainly_a_time(std::string_view label);

}  // namespace opinfer::io
