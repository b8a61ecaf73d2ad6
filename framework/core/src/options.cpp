#include "opinfer/core/options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "opinfer/core/error.hpp"

namespace opinfer {
namespace {

[[noreturn]] void reject_option(const OptionSpec& spec, std::string_view text,
                                std::string_view constraint) {
  throw InputError(fmt::format("option '{}' is '{}', but must be {}", spec.name, text, constraint));
}

std::string describe_range(Range range) {
  if (range.high == kUnlimited) return fmt::format("at least {}", range.low);
  if (range.low == -kUnlimited) return fmt::format("at most {}", range.high);
  return fmt::format("between {} and {}", range.low, range.high);
}

template <typename Number>
Number parse_number(const OptionSpec& spec, std::string_view text, std::string_view kind) {
  const std::string_view digits = text.starts_with('+') ? text.substr(1) : text;
  const char* const last = digits.data() + digits.size();
  Number value{};
  const auto [end, error] = std::from_chars(digits.data(), last, value);
  if (error != std::errc() || end != last || !std::isfinite(value)) reject_option(spec, text, kind);
  if (!spec.range.contains(value)) reject_option(spec, text, describe_range(spec.range));
  return value;
}

template <typename Value>
const Value& typed_value(const ByName<OptionValue>& values, std::string_view name) {
  const auto found = values.find(name);
  const Value* value = found == values.end() ? nullptr : std::get_if<Value>(&found->second);
  if (value == nullptr) {
    throw std::logic_error(fmt::format("option '{}' is not declared with this type", name));
  }
  return *value;
}

}  // namespace

OptionValue parse_option(const OptionSpec& spec, std::string_view text) {
  if (std::holds_alternative<bool>(spec.default_value)) {
    if (text == "true" || text == "True" || text == "TRUE") return true;
    if (text == "false" || text == "False" || text == "FALSE") return false;
    reject_option(spec, text, "true or false");
  }
  if (std::holds_alternative<int>(spec.default_value)) {
    return parse_number<int>(spec, text, "a whole number");
  }
  if (std::holds_alternative<double>(spec.default_value)) {
    return parse_number<double>(spec, text, "a finite number");
  }
  if (!spec.choices.empty() && std::ranges::find(spec.choices, text) == spec.choices.end()) {
    reject_option(spec, text, "one of its choices; " + suggest(text, spec.choices));
  }
  return std::string(text);
}

std::string option_text(const OptionValue& value) {
  return std::visit([](const auto& held) { return fmt::format("{}", held); }, value);
}

Options::Options(const std::vector<OptionSpec>& specs, const Settings& settings) {
  std::vector<std::string> names;
  for (const OptionSpec& spec : specs) {
    const auto given = settings.find(spec.name);
    values_[spec.name] =
        given == settings.end() ? spec.default_value : parse_option(spec, given->second);
    names.push_back(spec.name);
  }
  for (const auto& [name, text] : settings) {
    if (!values_.contains(name)) {
      throw InputError(fmt::format("unknown option '{}'; {}", name, suggest(name, names)));
    }
  }
}

bool Options::flag(std::string_view name) const { return typed_value<bool>(values_, name); }
int Options::integer(std::string_view name) const { return typed_value<int>(values_, name); }
double Options::number(std::string_view name) const { return typed_value<double>(values_, name); }
const std::string& Options::text(std::string_view name) const {
  return typed_value<std::string>(values_, name);
}

}  // namespace opinfer
