#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/range.hpp"

namespace opinfer {

using OptionValue = std::variant<bool, int, double, std::string>;

// A setting that a plugin declares. Its type is that of its default.
struct OptionSpec {
  std::string name;
  OptionValue default_value;
  std::string help;
  Range range;                       // For numbers.
  std::vector<std::string> choices;  // For text; empty allows any.
};

// Reads a value as a user typed it. Throws InputError with the option, value and constraint.
OptionValue parse_option(const OptionSpec& spec, std::string_view text);

// The text that parse_option reads back as `value`.
std::string option_text(const OptionValue& value);

// Option values as text, by name.
using Settings = ByName<std::string>;

// A checked value for every declared option.
class Options {
 public:
  Options() = default;
  // Throws InputError on an unknown name or a bad value.
  explicit Options(const std::vector<OptionSpec>& specs, const Settings& settings = {});

  bool flag(std::string_view name) const;
  int integer(std::string_view name) const;
  double number(std::string_view name) const;
  const std::string& text(std::string_view name) const;

  const ByName<OptionValue>& values() const { return values_; }

 private:
  ByName<OptionValue> values_;
};

}  // namespace opinfer
