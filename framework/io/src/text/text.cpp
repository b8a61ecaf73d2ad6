#include "opinfer/io/text.hpp"

#include <cmath>

#include "strings.hpp"

namespace opinfer {

std::string printable(std::string_view text, std::size_t longest) {
  std::string shown;
  while (!text.empty() && shown.size() < longest) {
    const char32_t character = io::take_character(text);
    if (character == io::kBadCharacter) {
      shown += "\uFFFD";
    } else if (character < 0x20 || (character >= 0x7F && character < 0xA0)) {
      shown += fmt::format("\\x{:02x}", static_cast<int>(character));
    } else {
      io::append_character(shown, character);
    }
  }
  return text.empty() ? shown : shown + "...";
}

std::string shell_word(std::string_view text) {
  const auto is_plain = [](char c) {
    return io::is_letter(c) || io::is_digit(c) ||
           std::string_view("_-+.,/:=@%").find(c) != std::string_view::npos;
  };
  if (!text.empty() && std::ranges::all_of(text, is_plain)) return std::string(text);
  std::string word = "'";
  for (const char c : text) word += c == '\'' ? std::string("'\\''") : std::string(1, c);
  return word + "'";
}

std::string number_text(double value) { return std::isnan(value) ? "" : fmt::format("{}", value); }

}  // namespace opinfer
