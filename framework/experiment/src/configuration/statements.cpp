#include "statements.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/experiment.hpp"
#include "opinfer/io/memory_file.hpp"

namespace opinfer::config {
namespace {

constexpr std::string_view kCases = "cases";

std::string place_of(const Source& source, const YamlNode& node) {
  return source.is_file ? fmt::format("{}:{}", source.name, node.line) : source.name;
}

void check_file_exists(const Binding& binding, const std::string& text, const std::string& file) {
  std::error_code error;
  if (!binding.is_file(text) || binding.setting.path == "out") return;
  if (binding.setting.path == "predict.model") return;  // The same file may be about to learn it.
  if (std::filesystem::exists(file, error) || error || MemoryFile::find(file)) return;
  const std::vector<std::string>& words = binding.setting.choices;
  throw InputError(fmt::format("{}: no such file or folder; {}",
                               printable(file, limits::kNameBytes),
                               words.size() > 1 ? suggest(text, words) : "check the path"));
}

// The node of a list's item, for its line; else the node itself.
const YamlNode& node_of_item(const YamlNode& node, std::size_t index) {
  return index < node.items.size() ? node.items[index] : node;
}

}  // namespace

std::string Statement::located(const Binding& binding, const std::string& text) const {
  if (!binding.is_file(text) || folder.empty()) return text;
  return folder / text;
}

Statements Description::of_case(const Case& one) const {
  Statements statements = common;
  for (const auto& [path, statement] : one.statements) {
    Statement& slot = statements[path];
    if (!slot.overrides || statement.overrides) slot = statement;
  }
  return statements;
}

void reject(const Source& source, const YamlNode& node, std::string_view cause) {
  if (source.name.empty()) throw InputError(std::string(cause));
  throw InputError(fmt::format("{}: {}", place_of(source, node), cause));
}

std::vector<std::string> names_under(const std::vector<Binding>& table, std::string_view section) {
  std::vector<std::string> names;
  for (const Binding& binding : table) {
    const std::string& path = binding.setting.path;
    if (!path.starts_with(section)) continue;
    std::string name = path.substr(section.size(), path.find('.', section.size()) - section.size());
    if (std::ranges::find(names, name) == names.end()) names.push_back(std::move(name));
  }
  if (section.empty()) names.emplace_back(kCases);
  return names;
}

std::string unknown_key(const std::vector<Binding>& table, const std::string& path) {
  // The first part of the path that leads nowhere is the one to mend.
  std::size_t start = 0;
  for (std::size_t dot = path.find('.'); dot != std::string::npos; dot = path.find('.', start)) {
    if (names_under(table, path.substr(0, dot + 1)).empty()) break;
    start = dot + 1;
  }
  const std::string name = path.substr(start, path.find('.', start) - start);
  std::string advice = suggest(name, names_under(table, path.substr(0, start)));
  const std::string ending = "." + name;
  const auto misplaced = std::ranges::find_if(table, [&](const Binding& binding) {
    return binding.setting.path == name || binding.setting.path.ends_with(ending);
  });
  if (misplaced != table.end() && (start == 0 || !advice.starts_with("did you mean"))) {
    advice = fmt::format("did you mean '{}'?", misplaced->setting.path);
  }
  return fmt::format("unknown key '{}'; {}", printable(path.substr(0, start) + name, 120), advice);
}

void StatementReader::read(const std::string& path, const YamlNode& node, const Source& source) {
  if (path == kCases || path.starts_with("cases.")) return read_cases(path, node, source);
  read_section(path, node, source, description_.common);
}

void StatementReader::read_cases(const std::string& path, const YamlNode& node,
                                 const Source& source) {
  const std::size_t name_start = kCases.size() + 1;
  const std::size_t name_end = path.find('.', name_start);
  if (name_end != std::string::npos) {
    Statements& target = case_named(path.substr(name_start, name_end - name_start), node, source);
    return read_section(path.substr(name_end + 1), node, source, target);
  }
  const auto items_of = [&](const YamlNode& map) -> const std::vector<YamlNode>& {
    if (map.is(YamlNode::Kind::kMap)) return map.items;
    reject(source, map, "'cases' takes a map from each case's name to its settings, or to {}");
  };
  const auto read_case = [&](const std::string& name, const YamlNode& one) {
    Statements& target = case_named(name, one, source);
    for (const YamlNode& item : items_of(one)) read_section(item.key, item, source, target);
  };
  if (path != kCases) return read_case(path.substr(name_start), node);
  for (const YamlNode& one : items_of(node)) read_case(one.key, one);
}

Statements& StatementReader::case_named(const std::string& name, const YamlNode& node,
                                        const Source& source) {
  std::vector<Case>& cases = description_.cases;
  const auto found = std::ranges::find(cases, name, &Case::name);
  if (found != cases.end()) return found->statements;
  if (name.empty()) reject(source, node, "a case needs a name");
  limits::check(cases.size() + 1, limits::kCases, place_of(source, node), "cases",
                "sweep a setting instead");
  return cases.emplace_back(Case{name}).statements;
}

void StatementReader::read_section(const std::string& path, const YamlNode& node,
                                   const Source& source, Statements& target) {
  const bool is_map = node.is(YamlNode::Kind::kMap);
  if (path == "data" && !is_map) return read_section("data.files", node, source, target);
  if (const Binding* binding = find_binding(table_, path)) {
    return read_setting(*binding, path, node, source, target);
  }
  const std::string section = path + ".";
  const std::vector<std::string> names = names_under(table_, section);
  if (names.empty()) reject(source, node, unknown_key(table_, path));
  if (!is_map) {
    reject(source, node,
           fmt::format("'{}' takes a map of settings, as in '{}: VALUE'", path,
                       names.front() == "*" ? "NAME" : names.front()));
  }
  for (const YamlNode& item : node.items) read_section(section + item.key, item, source, target);
}

void StatementReader::read_setting(const Binding& binding, const std::string& path,
                                   const YamlNode& node, const Source& source, Statements& target) {
  if (&target != &description_.common && binding.setting.scope != Setting::Scope::kRun) {
    reject(source, node, fmt::format("'{}' holds for all cases; move it to the top", path));
  }
  const Statement statement{
      .values = values_of(binding.setting, node, source),
      .place = place_of(source, node),
      .folder = source.is_file ? std::filesystem::path(source.name).parent_path() : "",
      .overrides = !source.is_file};
  for (std::size_t k = 0; k < statement.values.size(); ++k) {
    const YamlNode& value_node = statement.values.size() > 1 ? node_of_item(node, k) : node;
    for (std::size_t item = 0; item < statement.values[k].size(); ++item) {
      const std::string& text = statement.values[k][item];
      try {
        check_file_exists(binding, text, statement.located(binding, text));
        binding.store(path, text);
      } catch (const InputError& error) {
        reject(source, node_of_item(value_node, item), error.what());
      }
    }
  }
  if (source.is_file && target.contains(path)) {
    reject(
        source, node,
        fmt::format("duplicate key '{}', first given at {}; keep one", path, target[path].place));
  }
  target[path] = statement;
}

}  // namespace opinfer::config
