#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "opinfer/core/range.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {

// One thing that an experiment can set. Flags, YAML keys, --set and the schema all come from these.
struct Setting {
  enum class Type : std::int8_t { kText, kSwitch, kInteger, kNumber, kRange, kPath, kEdge, kGroup };
  enum class Scope : std::int8_t {
    kRun,      // It may be swept, and differ from case to case.
    kSuite,    // It has one value for the whole experiment.
    kProcess,  // The same, and no result depends on it.
  };

  std::string path;  // Dotted. A final "*" stands for any name.
  std::string flag;  // Empty where only --set reaches it. A switch "--no-..." sets false.
  std::string value_name;
  std::string help;
  Range range;                       // For numbers, and for both ends of a range.
  std::vector<std::string> choices;  // For text all that is allowed; for a path, other words.
  std::string unset;                 // The word for "no value", where there is one.
  Scope scope = Scope::kRun;
  Type type = Type::kText;
  bool list = false;
  std::string fallback;  // The default; empty where there is none.
};

// All settings, with those that the plugins of `registry` declare.
std::vector<Setting> settings(const Registry& registry = {});

// A JSON Schema of experiment files, for editors.
std::string experiment_schema(const Registry& registry);

}  // namespace opinfer
