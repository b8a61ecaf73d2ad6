#include "words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace opinfer::report {
namespace {

constexpr std::string_view kReplacement = "\uFFFD";

// The length of the UTF-8 letter that `text` starts with, or 0 where XML allows no such letter.
std::size_t letter_length(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text[0]);
  if (lead < 0x80) return lead >= ' ' || lead == '\n' || lead == '\t' ? 1 : 0;
  const std::size_t length = lead >= 0xf0 ? 4 : lead >= 0xe0 ? 3 : 2;
  if (lead < 0xc2 || lead > 0xf4 || text.size() < length) return 0;
  char32_t code = lead & (0x7f >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3f);
  }
  const bool allowed = length == 4 ? code >= 0x10000 && code <= 0x10ffff
                       : length == 3
                           ? (code >= 0x800 && code < 0xd800) || (code >= 0xe000 && code <= 0xfffd)
                           : true;
  return allowed ? length : 0;
}

std::vector<std::string_view> letters_of(std::string_view text) {
  std::vector<std::string_view> letters;
  letters.reserve(text.size());
  while (!text.empty()) {
    const std::size_t length = letter_length(text);
    letters.push_back(length > 0 ? text.substr(0, length) : kReplacement);
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return letters;
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string safe;
  for (const std::string_view letter : letters_of(text)) {
    safe += letter == "&"    ? "&amp;"
            : letter == "<"  ? "&lt;"
            : letter == ">"  ? "&gt;"
            : letter == "\"" ? "&quot;"
            : letter == "'"  ? "&#39;"
                             : letter;
  }
  return safe;
}

std::string shortened(std::string_view text, int letters) {
  std::vector<std::string_view> kept = letters_of(text);
  if (kept.size() > letters) {
    const int tail = letters / 3;
    kept.insert(kept.erase(kept.begin() + letters - tail - 1, kept.end() - tail), "…");
  }
  std::string result;
  for (const std::string_view letter : kept) result += letter;
  return result;
}

double text_width(std::string_view text, double font_size) {
  double ems = 0;
  for (const std::string_view letter : letters_of(text)) {
    const bool capital = letter[0] >= 'A' && letter[0] <= 'Z';
    ems += letter.size() > 2 ? 1.0 : capital ? 0.74 : 0.6;
  }
  return ems * font_size;
}

double widest(const std::vector<std::string>& texts, double font_size) {
  double width = 0;
  for (const std::string& text : texts) width = std::max(width, text_width(text, font_size));
  return width;
}

std::string rounded(double value, double resolution) {
  if (std::isnan(value)) return "–";
  if (std::isinf(value)) return value > 0 ? "∞" : "−∞";
  if (value == 0) return "0";
  const int magnitude = static_cast<int>(std::floor(std::log10(std::abs(value)) + 1e-9));
  int digits = magnitude < 6 ? std::max(3, magnitude + 1) : 3;
  if (resolution > 0 && resolution < std::abs(value)) {
    digits = std::max(digits, magnitude + 1 - static_cast<int>(std::floor(std::log10(resolution))));
  }
  return fmt::format("{}{:.{}g}", value < 0 ? "−" : "", std::abs(value), std::min(digits, 15));
}

std::string with_interval(double value, const Range& interval) {
  return fmt::format("{} [{}, {}]", rounded(value), rounded(interval.low), rounded(interval.high));
}

std::string spaced(std::string_view name) {
  std::string words(name);
  std::ranges::replace(words, '_', ' ');
  return words;
}

std::string joined(const std::vector<std::string>& parts, std::string_view separator) {
  std::string whole;
  for (const std::string& part : parts) {
    if (&part != &parts.front()) whole += separator;
    whole += part;
  }
  return whole;
}

}  // namespace opinfer::report
