#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace opinfer::config {

// A YAML value with its aliases and merges written out. Scalars stay text: the setting that takes
// one reads it, so none of YAML's guesses (010 is 8, no is false) apply.
struct YamlNode {
  enum class Kind : std::int8_t { kEmpty, kScalar, kList, kMap };

  Kind kind = Kind::kEmpty;
  std::string text;
  std::vector<YamlNode> items;
  std::string key;  // For an item of a map.
  int line = 0;     // From 1; for an item of a map, that of its key.

  bool is(Kind other) const { return kind == other; }
};

// Throws InputError, with `name` and the line, for bad syntax, a repeated key, a tag, a second
// document, a circular alias, and beyond the limits.
YamlNode parse_yaml(const std::string& content, const std::string& name);

std::string yaml_text(const YamlNode& node);

}  // namespace opinfer::config
