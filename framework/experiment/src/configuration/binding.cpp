#include "binding.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "opinfer/core/error.hpp"

namespace opinfer::config {
namespace {

template <typename Value>
Value parse_as(const Setting& setting, const std::string& text) {
  const OptionSpec spec{setting.path, Value{}, {}, setting.range};
  try {
    return std::get<Value>(parse_option(spec, printable(text)));
  } catch (const InputError& error) {
    if (setting.unset.empty()) throw;
    throw InputError(fmt::format("{}, or '{}'", error.what(), setting.unset));
  }
}

void check_choice(const Setting& setting, const std::string& path, const std::string& text) {
  const std::vector<std::string>& choices = setting.choices;
  if (setting.type != Setting::Type::kText || choices.empty()) return;
  if (std::ranges::find(choices, text) != choices.end()) return;
  throw InputError(fmt::format("'{}' has the unknown value '{}'; {}", printable(path),
                               printable(text), suggest(text, choices)));
}

// Sets the type and the default from a field.
struct Describer {
  Setting& setting;

  void set(Setting::Type type, std::string fallback) const {
    setting.type = type;
    setting.fallback = std::move(fallback);
  }
  void operator()(bool* field) const { set(Setting::Type::kSwitch, option_text(*field)); }
  void operator()(int* field) const { set(Setting::Type::kInteger, option_text(*field)); }
  void operator()(double* field) const { set(Setting::Type::kNumber, option_text(*field)); }
  void operator()(std::uint64_t* field) const {
    set(Setting::Type::kInteger, std::to_string(*field));
  }
  void operator()(Range* field) const { set(Setting::Type::kRange, range_text(*field)); }
  void operator()(std::string* field) const { setting.fallback = *field; }
  void operator()(std::filesystem::path* /*field*/) const { set(Setting::Type::kPath, ""); }
  void operator()(ByName<std::string>* /*field*/) const {}
  void operator()(const Store& /*store*/) const {}

  template <typename Value>
  void operator()(std::optional<Value>* /*field*/) const {
    Value example{};
    (*this)(&example);
    if (setting.unset.empty()) setting.unset = "auto";
    setting.fallback = setting.unset;
  }
  template <typename Value>
  void operator()(std::vector<Value>* /*field*/) const {
    Value example{};
    (*this)(&example);
    setting.list = true;
  }
};

struct Storer {
  const Setting& setting;
  const std::string& path;
  const std::string& text;

  template <typename Value>
  void operator()(Value* field) const {
    *field = parse_as<Value>(setting, text);
  }
  template <typename Value>
  void operator()(std::optional<Value>* field) const {
    if (text != setting.unset) *field = parse_as<Value>(setting, text);
  }
  template <typename Value>
  void operator()(std::vector<Value>* field) const {
    field->emplace_back(text);
  }
  void operator()(std::uint64_t* field) const {
    const char* const last = text.data() + text.size();
    const auto [end, error] = std::from_chars(text.data(), last, *field);
    if (error == std::errc() && end == last) return;
    throw InputError(fmt::format("option '{}' is '{}', but must be a whole number from 0 to 2^64-1",
                                 path, printable(text)));
  }
  void operator()(Range* field) const { *field = parse_range(setting, text); }
  void operator()(std::string* field) const { *field = text; }
  void operator()(std::filesystem::path* field) const { *field = text; }
  void operator()(ByName<std::string>* field) const {
    (*field)[path.substr(setting.path.size() - 1)] = text;
  }
  void operator()(const Store& store) const { store(text); }
};

}  // namespace

Binding::Binding(Field target, Setting described)
    : setting(std::move(described)), field(std::move(target)) {
  std::visit(Describer{setting}, field);
}

bool Binding::matches(std::string_view path) const {
  if (!setting.path.ends_with('*')) return path == setting.path;
  const std::string_view section(setting.path.data(), setting.path.size() - 1);
  return path.size() > section.size() && path.starts_with(section);
}

bool Binding::is_file(const std::string& text) const {
  return setting.type == Setting::Type::kPath && !text.empty() &&
         std::ranges::find(setting.choices, text) == setting.choices.end();
}

void Binding::store(const std::string& path, const std::string& text) const {
  check_choice(setting, path, text);
  std::visit(Storer{setting, path, text}, field);
}

const Binding* find_binding(const std::vector<Binding>& table, std::string_view path) {
  const auto found =
      std::ranges::find_if(table, [&](const Binding& binding) { return binding.matches(path); });
  return found == table.end() ? nullptr : &*found;
}

Range parse_range(const Setting& setting, const std::string& text) {
  const std::size_t dots = text.find("..");
  const auto end = [&](const std::string& part) {
    const std::size_t first = std::min(part.find_first_not_of(' '), part.size());
    return parse_as<double>(setting, part.substr(first, part.find_last_not_of(' ') + 1 - first));
  };
  try {
    const double low = end(text.substr(0, dots));
    const Range range{low, dots == std::string::npos ? low : end(text.substr(dots + 2))};
    if (range.low <= range.high) return range;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}; a range reads LOW..HIGH", error.what()));
  }
  throw InputError(
      fmt::format("option '{}' is '{}', but must rise: LOW..HIGH", setting.path, text));
}

std::string range_text(Range range) { return fmt::format("{}..{}", range.low, range.high); }

}  // namespace opinfer::config
