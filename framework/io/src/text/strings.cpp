#include "strings.hpp"

#include <utf8proc.h>

#include <array>
#include <clocale>
#include <cstdlib>
#include <cwctype>
#include <memory>

#include "opinfer/io/text.hpp"

namespace opinfer::io {
namespace {

constexpr std::array<std::string_view, 9> kSpaces = {
    " ", "\t", "\n", "\r", "\u00A0", "\u202F", "\u200B", "\u3000", "\uFEFF"};

bool may_be_space(char c) { return static_cast<signed char>(c) <= ' '; }

char32_t lower_case(char32_t character) {
  if (character < 0x80) return is_letter(static_cast<char>(character)) ? character | 32 : character;
  static const auto unicode = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  return unicode == nullptr ? character : towlower_l(character, unicode);
}

// Takes a run of digits off the front, and gives it without its leading zeros.
std::string_view take_digit_run(std::string_view& text) {
  std::string_view run = text.substr(0, text.find_first_not_of("0123456789"));
  text.remove_prefix(run.size());
  run.remove_prefix(std::min(run.find_first_not_of('0'), run.size()));
  return run;
}

}  // namespace

std::string_view trim(std::string_view text) {
  std::size_t before = 0;
  while (!text.empty() && text.size() != before &&
         (may_be_space(text.front()) || may_be_space(text.back()))) {
    before = text.size();
    for (const std::string_view space : kSpaces) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return text;
}

std::string fold(std::string_view text) {
  std::string folded;
  for (text = trim(text); !text.empty();) {
    const char32_t c = take_character(text);
    if (c == ' ' || c == '_' || c == '-' || c == '.' || c == 0xA0 || c == kBadCharacter) continue;
    append_character(folded, lower_case(c));
  }
  return composed(std::move(folded));
}

std::string composed(std::string text) {
  if (std::ranges::all_of(text, [](unsigned char c) { return c < 0x80; })) return text;
  utf8proc_uint8_t* mapped = nullptr;
  const utf8proc_ssize_t size =
      utf8proc_map(reinterpret_cast<const utf8proc_uint8_t*>(text.data()), std::ssize(text),
                   &mapped, static_cast<utf8proc_option_t>(UTF8PROC_STABLE | UTF8PROC_COMPOSE));
  const std::unique_ptr<void, void (*)(void*)> owner(mapped, std::free);
  return size < 0 ? text : std::string(reinterpret_cast<const char*>(mapped), size);
}

bool natural_less(std::string_view a, std::string_view b) {
  std::string_view left = a;
  std::string_view right = b;
  while (!left.empty() && !right.empty()) {
    if (is_digit(left[0]) && is_digit(right[0])) {
      const std::string_view x = take_digit_run(left);
      const std::string_view y = take_digit_run(right);
      if (x != y) return std::pair(x.size(), x) < std::pair(y.size(), y);
    } else {
      const char32_t x = lower_case(take_character(left));
      const char32_t y = lower_case(take_character(right));
      if (x != y) return x < y;
    }
  }
  return left.empty() && right.empty() ? a < b : left.empty();
}

std::vector<std::string> split(std::string_view text, char separator) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find(separator, start), text.size());
    parts.emplace_back(trim(text.substr(start, end - start)));
    start = end + 1;
  }
  return parts;
}

std::string list_names(const std::vector<std::string>& names) {
  constexpr std::size_t kMostListed = 8;
  std::string list;
  for (std::size_t k = 0; k < std::min(names.size(), kMostListed); ++k) {
    list += fmt::format("{}'{}'", k == 0 ? "" : ", ", printable(names[k]));
  }
  if (names.size() > kMostListed) list += fmt::format(" and {} more", names.size() - kMostListed);
  return list;
}

std::string counted(long long count, std::string_view one, std::string_view many) {
  if (count == 1) return fmt::format("1 {}", one);
  return many.empty() ? fmt::format("{} {}s", count, one) : fmt::format("{} {}", count, many);
}

int line_at(std::string_view text, std::size_t offset) {
  int line = 1;
  for (std::size_t at = 0; at < std::min(offset, text.size()); ++at) {
    if (is_line_end(text[at]) && text.substr(at, 2) != "\r\n") ++line;
  }
  return line;
}

char32_t take_character(std::string_view& text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  text.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC2 || lead > 0xF4 || text.size() < more) return kBadCharacter;
  char32_t character = lead & (0x3F >> more);
  for (const char byte : text.substr(0, more)) {
    if ((byte & 0xC0) != 0x80) return kBadCharacter;
    character = character << 6 | (byte & 0x3F);
  }
  constexpr std::array<char32_t, 4> kLeast = {0, 0x80, 0x800, 0x10000};
  const bool surrogate = character >= 0xD800 && character <= 0xDFFF;
  if (character < kLeast[more] || character > 0x10FFFF || surrogate) return kBadCharacter;
  text.remove_prefix(more);
  return character;
}

void append_character(std::string& text, char32_t character) {
  const int more = character < 0x80 ? 0 : character < 0x800 ? 1 : character < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> kLead = {0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(kLead[more] | character >> (6 * more));
  for (int k = more - 1; k >= 0; --k)
    text += static_cast<char>(0x80 | (character >> (6 * k) & 0x3F));
}

}  // namespace opinfer::io
