#pragma once

#include <optional>
#include <string>
#include <string_view>

// Numbers as people and spreadsheets write them.
namespace opinfer::io {

// Takes marks between thousands, a typographic minus and a closing '%', which it drops. `decimal`
// is '.' or ','. Never gives an infinity or NaN.
std::optional<double> read_number(std::string_view cell, char decimal);

// With either decimal mark, the point first.
std::optional<double> read_number(std::string_view cell);

// Empty, NA, NaN, null and their like.
bool is_missing_mark(std::string_view cell);

// "inf" in any spelling, or a number too large to hold.
bool is_infinity(std::string_view cell);

// Finds a file's decimal mark from the first number that allows only one.
class DecimalVote {
 public:
  void add(std::string_view cell, int line);
  bool settled() const { return mark_ != 0; }
  // Throws InputError, ending in `remedy`, where all that was seen is of the kind 1,234.
  char mark(const std::string& file, std::string_view remedy) const;

 private:
  char mark_ = 0;
  std::string doubtful_;
  int doubtful_line_ = 0;
};

}  // namespace opinfer::io
