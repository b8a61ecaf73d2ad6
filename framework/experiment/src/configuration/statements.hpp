#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "binding.hpp"
#include "yaml.hpp"

namespace opinfer::config {

// One value of a setting: a single text, or the items of a list.
using Value = std::vector<std::string>;

// What the user said about one setting, checked but still as text.
struct Statement {
  std::vector<Value> values;  // More than one is a sweep.
  std::string place;
  std::filesystem::path folder;  // Where its relative paths start.
  bool overrides = false;

  // `text` with a relative path made to start from the working folder.
  std::string located(const Binding& binding, const std::string& text) const;
};

using Statements = ByName<Statement>;  // By path.

struct Case {
  std::string name;
  Statements statements;
};

struct Description {
  Statements common;
  std::vector<Case> cases;

  // The common statements under those of one case.
  Statements of_case(const Case& one) const;
};

// Where statements come from.
struct Source {
  std::string name;  // The file, or the flag.
  bool is_file = false;
};

// Checks YAML against the table of settings, and adds what it says to a description.
class StatementReader {
 public:
  StatementReader(const std::vector<Binding>& table, Description& description)
      : table_(table), description_(description) {}

  // Throws InputError, with the place.
  void read(const std::string& path, const YamlNode& node, const Source& source);

 private:
  void read_section(const std::string& path, const YamlNode& node, const Source& source,
                    Statements& target);
  void read_cases(const std::string& path, const YamlNode& node, const Source& source);
  Statements& case_named(const std::string& name, const YamlNode& node, const Source& source);
  void read_setting(const Binding& binding, const std::string& path, const YamlNode& node,
                    const Source& source, Statements& target);

  const std::vector<Binding>& table_;
  Description& description_;
};

[[noreturn]] void reject(const Source& source, const YamlNode& node, std::string_view cause);

// The values that `node` gives a setting: one, or those of a sweep. Throws InputError.
std::vector<Value> values_of(const Setting& setting, const YamlNode& node, const Source& source);

// The names directly under `section` ("" for the top, else with its final dot).
std::vector<std::string> names_under(const std::vector<Binding>& table, std::string_view section);

// "unknown key ...; did you mean ...?"
std::string unknown_key(const std::vector<Binding>& table, const std::string& path);

}  // namespace opinfer::config
