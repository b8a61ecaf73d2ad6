#include "numbers.hpp"

#include <cmath>
#include <cstdlib>

#include "opinfer/io/csv.hpp"
#include "opinfer/io/text.hpp"
#include "strings.hpp"

namespace opinfer::io {
namespace {

constexpr std::size_t kLongestNumber = 400;
constexpr char kThousands = '_';

// To ASCII, with a decimal point and one mark for thousands; empty for what cannot be a number.
std::string plain_spelling(std::string_view cell, char decimal) {
  std::string plain;
  while (!cell.empty()) {
    const char32_t c = take_character(cell);
    if (c == static_cast<char32_t>(decimal)) {
      plain += '.';
    } else if (c == 0x2212 || c == 0x2013) {
      plain += '-';
    } else if (std::u32string_view(U".,' \u00A0\u202F\u2019").find(c) !=
               std::u32string_view::npos) {
      plain += kThousands;
    } else if (std::u32string_view(U"0123456789+-eE").find(c) != std::u32string_view::npos) {
      plain += static_cast<char>(c);
    } else {
      return "";
    }
  }
  return plain;
}

bool has_proper_thousands(std::string_view plain) {
  if (plain.starts_with('-') || plain.starts_with('+')) plain.remove_prefix(1);
  const std::string_view whole = plain.substr(0, plain.find('.'));
  if (plain.find(kThousands, whole.size()) != std::string_view::npos) return false;
  if (whole.size() % 4 == 0 || whole[0] == '0') return false;
  for (std::size_t at = 0; at < whole.size(); ++at) {
    if ((whole.size() - at) % 4 == 0 ? whole[at] != kThousands : !is_digit(whole[at])) return false;
  }
  return true;
}

}  // namespace

std::optional<double> read_number(std::string_view cell, char decimal) {
  if (decimal == '.') {
    if (const std::optional<double> value = parse_number(cell)) return value;
  }
  cell = trim(cell);
  if (cell.ends_with('%')) cell = trim(cell.substr(0, cell.size() - 1));
  if (cell.size() > kLongestNumber) return std::nullopt;
  std::string plain = plain_spelling(cell, decimal);
  if (plain.find(kThousands) != std::string::npos && !has_proper_thousands(plain))
    return std::nullopt;
  std::erase(plain, kThousands);
  return parse_number(plain);
}

std::optional<double> read_number(std::string_view cell) {
  const std::optional<double> value = read_number(cell, '.');
  return value ? value : read_number(cell, ',');
}

bool is_missing_mark(std::string_view cell) {
  return cell.size() <= 10 &&
         is_one_of(fold(cell), {"", "na", "n/a", "nan", "null", "none", "?", "#n/a", "#null!",
                                "<na>", "missing", "\u2013", "\u2014"});
}

bool is_infinity(std::string_view cell) {
  if (cell.size() > kLongestNumber) return false;
  if (is_one_of(fold(cell), {"inf", "+inf", "infinity", "+infinity", "\u221E"})) return true;
  const std::string plain = plain_spelling(cell, '.');
  char* end = nullptr;
  return std::isinf(std::strtod(plain.c_str(), &end)) && *end == '\0';
}

void DecimalVote::add(std::string_view cell, int line) {
  if (settled() || cell.find_first_of(".,") == std::string_view::npos) return;
  const bool point = read_number(cell, '.').has_value();
  const bool comma = read_number(cell, ',').has_value();
  if (point != comma) mark_ = point ? '.' : ',';
  if (point && comma && doubtful_.empty() && cell.find(',') != std::string_view::npos) {
    doubtful_ = cell;
    doubtful_line_ = line;
  }
}

char DecimalVote::mark(const std::string& file, std::string_view remedy) const {
  if (settled()) return mark_;
  if (doubtful_.empty()) return '.';
  refuse("{}, line {}: the comma in '{}' may be a decimal mark or set off thousands; {}", file,
         doubtful_line_, printable(doubtful_), remedy);
}

}  // namespace opinfer::io
