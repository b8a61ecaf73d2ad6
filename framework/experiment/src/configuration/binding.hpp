#pragma once

#include <functional>
#include <string>
#include <variant>
#include <vector>

#include "opinfer/experiment/configuration.hpp"
#include "opinfer/experiment/setting.hpp"

namespace opinfer::config {

using Store = std::function<void(const std::string& text)>;

// Where a setting's value goes. A plain field also gives the setting its type and its default.
using Field = std::variant<bool*, int*, double*, std::uint64_t*, std::optional<bool>*,
                           std::optional<int>*, std::optional<double>*, Range*, std::string*,
                           std::filesystem::path*, std::vector<std::string>*,
                           std::vector<std::filesystem::path>*, ByName<std::string>*, Store>;

struct Binding {
  Binding(Field target, Setting described);

  bool matches(std::string_view path) const;
  // Whether `text` is the path of a file, and none of the setting's other words.
  bool is_file(const std::string& text) const;
  // Checks one value and stores it; a list grows by it. Throws InputError.
  void store(const std::string& path, const std::string& text) const;

  Setting setting;
  Field field;
};

// The table of all settings, bound to the fields of `target`. Strategies are known by their own
// names, and by those in target.variants.
std::vector<Binding> bind_settings(Configuration& target, const Registry& registry);

void bind_disturbance_settings(GeneratorOptions& target, std::vector<Binding>& table);
void bind_dimension_settings(GeneratorOptions& target, std::vector<Binding>& table);

// The settings that plugins declare.
void bind_plugin_settings(Configuration& target, const Registry& registry,
                          std::vector<Binding>& table);

// Null where there is none.
const Binding* find_binding(const std::vector<Binding>& table, std::string_view path);

// LOW..HIGH, or one number for both. Throws InputError.
Range parse_range(const Setting& setting, const std::string& text);
std::string range_text(Range range);

}  // namespace opinfer::config
