// The shapes that a setting's value may take in YAML.
#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "opinfer/core/error.hpp"
#include "opinfer/io/csv.hpp"
#include "statements.hpp"

namespace opinfer::config {
namespace {

bool is_list(const YamlNode& node) { return node.is(YamlNode::Kind::kList); }

// Whether one item is itself several names.
bool is_row(const Setting& setting) {
  return setting.type == Setting::Type::kEdge || setting.type == Setting::Type::kGroup;
}

std::string scalar_of(const Setting& setting, const YamlNode& node, const Source& source) {
  if (node.is(YamlNode::Kind::kScalar)) return node.text;
  if (node.is(YamlNode::Kind::kEmpty)) {
    reject(source, node,
           fmt::format("'{}' has no value; give one{}, or remove the key", setting.path,
                       setting.unset.empty() ? "" : fmt::format(" such as '{}'", setting.unset)));
  }
  reject(source, node,
         fmt::format("'{}' takes {}, not a {}{}", setting.path,
                     setting.list ? "a list of plain values" : "a plain value",
                     is_list(node) ? "nested list" : "map",
                     setting.path == "strategies" ? "; options go under 'strategy_options'" : ""));
}

// An edge or a group may be written [A, B] or "A,B".
std::string item_of(const Setting& setting, const YamlNode& node, const Source& source) {
  if (!is_row(setting) || !is_list(node)) {
    return scalar_of(setting, node, source);
  }
  CsvWriter row;
  for (const YamlNode& part : node.items) row.text(scalar_of(setting, part, source));
  return row.str();
}

Value value_of(const Setting& setting, const YamlNode& node, const Source& source) {
  if (!setting.list) return {scalar_of(setting, node, source)};
  Value items;
  if (!is_list(node)) items.push_back(item_of(setting, node, source));
  for (const YamlNode& item : node.items) items.push_back(item_of(setting, item, source));
  if (setting.path != "rules" && setting.path != "strategies") return items;

  Value names;
  for (const std::string& item : items) {
    for (std::size_t start = 0, end = 0; end != std::string::npos; start = end + 1) {
      end = item.find(',', start);
      start = std::min(item.find_first_not_of(' ', start), item.size());
      names.push_back(item.substr(start, end - start));
    }
  }
  return names;
}

bool is_sweep(const Setting& setting, const YamlNode& node) {
  if (!is_list(node) || !setting.list) return is_list(node);
  return std::ranges::any_of(node.items, [&](const YamlNode& item) {
    if (!is_list(item)) return false;
    return !is_row(setting) || item.items.empty() || is_list(item.items[0]);
  });
}

// [0.2, 0.8] looks like a range, and would be a sweep over two fixed values.
void reject_range_as_pair(const Setting& setting, const YamlNode& node, const Source& source) {
  if (setting.type != Setting::Type::kRange || node.items.size() != 2) return;
  if (!parse_number(node.items[0].text) || !parse_number(node.items[1].text)) return;
  reject(source, node,
         fmt::format("for '{0}' write {1}..{2} to draw from a range, or [{1}..{1}, {2}..{2}] to "
                     "sweep two fixed values",
                     setting.path, node.items[0].text, node.items[1].text));
}

}  // namespace

std::vector<Value> values_of(const Setting& setting, const YamlNode& node, const Source& source) {
  if (!is_sweep(setting, node)) return {value_of(setting, node, source)};
  if (setting.scope != Setting::Scope::kRun) {
    reject(source, node, fmt::format("'{}' cannot be swept; give it one value", setting.path));
  }
  if (node.items.empty()) {
    reject(source, node, fmt::format("the sweep of '{}' is empty; list a value", setting.path));
  }
  reject_range_as_pair(setting, node, source);

  std::vector<Value> values;
  std::set<Value> seen;
  for (const YamlNode& item : node.items) {
    values.push_back(value_of(setting, item, source));
    if (!seen.insert(values.back()).second) {
      reject(source, item,
             fmt::format("the sweep of '{}' repeats a value; keep one", setting.path));
    }
  }
  return values;
}

}  // namespace opinfer::config
