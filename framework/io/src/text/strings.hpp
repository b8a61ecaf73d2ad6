#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/error.hpp"

namespace opinfer::io {

template <typename... Values>
[[noreturn]] void refuse(fmt::format_string<Values...> format, Values&&... values) {
  throw InputError(fmt::format(format, std::forward<Values>(values)...));
}

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_line_end(char c) { return c == '\n' || c == '\r'; }
inline bool all_digits(std::string_view text) {
  return !text.empty() && std::ranges::all_of(text, is_digit);
}
inline bool is_one_of(std::string_view text, std::initializer_list<std::string_view> words) {
  return std::ranges::find(words, text) != words.end();
}

// Without white space at either end, the invisible kinds of Unicode included.
std::string_view trim(std::string_view text);

// The form in which names are compared: lower case, without spaces, '_', '-' and '.'.
std::string fold(std::string_view text);

// Orders "a2" before "a10". Different texts are never equivalent.
bool natural_less(std::string_view a, std::string_view b);

// With each accent composed with its letter (Unicode's NFC), as most keyboards type it.
std::string composed(std::string text);

std::vector<std::string> split(std::string_view text, char separator);

// "'a', 'b', 'c' and 7 more"
std::string list_names(const std::vector<std::string>& names);

// "1 agent", "2 agents"
std::string counted(long long count, std::string_view one, std::string_view many = {});

// The number, from 1, of the line that holds `offset`.
int line_at(std::string_view text, std::size_t offset);

// Takes one character off the front of non-empty text; gives kBadCharacter for a byte that is not
// UTF-8.
inline constexpr char32_t kBadCharacter = 0xFFFFFFFF;
char32_t take_character(std::string_view& text);
void append_character(std::string& text, char32_t character);

}  // namespace opinfer::io
