// The record of an experiment: all that is needed to repeat it, and to tell it from another.
#include <fmt/format.h>

#include <algorithm>

#include "checksum.hpp"
#include "description.hpp"

namespace opinfer::config {
namespace {

// The table of settings for a description's variants.
struct DescribedTable {
  DescribedTable(const Description& description, const Registry& registry)
      : scratch{.variants = configuration_of(description.common, {}, registry).variants},
        bindings(bind_settings(scratch, registry)) {}

  Configuration scratch;
  std::vector<Binding> bindings;
};

// The starts of the paths whose defaults matter.
std::vector<std::string> plugin_sections_in_use(const Description& description,
                                                const Registry& registry) {
  std::vector<std::string> rules = rules_in_use(description, registry);
  for (const auto& [name, entry] : registry.rules()) {
    if (!all_items(description, "generate.shares." + name).empty()) rules.push_back(name);
  }
  std::vector<std::string> sections;
  for (const std::string& name : all_items(description, "strategies")) {
    sections.push_back(fmt::format("strategy_options.{}.", name));
  }
  for (const std::string& name : rules) {
    sections.push_back(fmt::format("rule_options.{}.", name));
    sections.push_back(fmt::format("generate.ranges.{}.", name));
  }
  return sections;
}

YamlNode& child(YamlNode& map, const std::string& key) {
  map.kind = YamlNode::Kind::kMap;
  const auto found = std::ranges::find(map.items, key, &YamlNode::key);
  if (found != map.items.end()) return *found;
  return map.items.emplace_back(YamlNode{.kind = YamlNode::Kind::kMap, .key = key});
}

YamlNode& descend(YamlNode& root, const Binding& binding, const std::string& path) {
  YamlNode* node = &root;
  std::size_t start = 0;
  // The dots of the pattern, not those in the name of an agent.
  for (std::size_t dot = 0; (dot = binding.setting.path.find('.', start)) != std::string::npos;) {
    node = &child(*node, path.substr(start, dot - start));
    start = dot + 1;
  }
  return child(*node, path.substr(start));
}

void write_statement(const Binding& binding, const Statement& statement, YamlNode& target) {
  std::vector<YamlNode> values;
  for (const Value& value : statement.values) {
    YamlNode list{.kind = YamlNode::Kind::kList};
    for (const std::string& text : value) {
      const std::string whole =
          binding.is_file(text) ? std::filesystem::weakly_canonical(
                                      std::filesystem::absolute(statement.located(binding, text)))
                                      .string()
                                : text;
      list.items.push_back({.kind = YamlNode::Kind::kScalar, .text = whole});
    }
    values.push_back(binding.setting.list ? list : list.items.front());
  }
  const std::string key = target.key;
  target = values.size() == 1 ? values.front()
                              : YamlNode{.kind = YamlNode::Kind::kList, .items = values};
  target.key = key;
}

std::vector<std::string> paths_in_order(const Statements& statements,
                                        const std::vector<Binding>& table) {
  std::vector<std::string> paths;
  for (const Binding& binding : table) {
    for (const auto& [path, statement] : statements) {
      if (binding.matches(path)) paths.push_back(path);
    }
  }
  return paths;
}

void write_statements(const Statements& statements, const std::vector<Binding>& table,
                      YamlNode& root) {
  for (const std::string& path : paths_in_order(statements, table)) {
    const Binding& binding = *find_binding(table, path);
    write_statement(binding, statements.at(path), descend(root, binding, path));
  }
}

std::string identity_text(const Binding& binding, const Statement& statement) {
  std::vector<std::string> values;
  for (Value value : statement.values) {
    for (std::string& text : value) {
      if (text != "-" && !binding.is_file(text)) continue;
      if (binding.setting.type != Setting::Type::kPath) continue;
      std::filesystem::path file = statement.located(binding, text);
      if (std::filesystem::is_directory(file)) file /= "model.json";
      text = "a file with checksum " + detail::file_checksum(file);
    }
    values.push_back(joined(value, ", "));
  }
  return joined(values, " | ");
}

}  // namespace

Description with_defaults(Description description, const Registry& registry) {
  const DescribedTable table(description, registry);
  const std::vector<std::string> sections = plugin_sections_in_use(description, registry);
  const bool generates = !reads_data(description);
  // Overrides have had their say; in the record nothing overrides a case.
  for (Case& one : description.cases) {
    const Statements effective = description.of_case(one);
    for (auto& [path, statement] : one.statements) statement = effective.at(path);
  }
  for (const Binding& binding : table.bindings) {
    const Setting& setting = binding.setting;
    if (setting.scope == Setting::Scope::kProcess) {
      if (setting.path != "plugin_dirs") description.common.erase(setting.path);
      continue;
    }
    const bool of_plugin = std::ranges::count(setting.path, '.') > 1;
    const bool in_use = !of_plugin || std::ranges::any_of(sections, [&](const std::string& start) {
      return setting.path.starts_with(start);
    });
    if (setting.fallback.empty() || !in_use) continue;
    if (setting.path.starts_with("generate.") && !generates) continue;
    description.common.try_emplace(setting.path, Statement{.values = {{setting.fallback}}});
  }
  return description;
}

std::string description_yaml(const Description& description, const Registry& registry) {
  const DescribedTable table(description, registry);
  YamlNode root;
  write_statements(description.common, table.bindings, root);
  for (const Case& one : description.cases) {
    write_statements(one.statements, table.bindings, child(child(root, "cases"), one.name));
  }
  return yaml_text(root);
}

ByName<std::string> description_identity(const Description& description, const Registry& registry) {
  const DescribedTable table(description, registry);
  ByName<std::string> identity;
  const auto add = [&](const std::string& prefix, const Statements& statements) {
    for (const auto& [path, statement] : statements) {
      const Binding& binding = *find_binding(table.bindings, path);
      const bool matters = binding.setting.scope != Setting::Scope::kProcess && path != "name" &&
                           path != "description" && path != "compare";
      if (matters) identity[prefix + path] = identity_text(binding, statement);
    }
  };
  add("", description.common);
  std::vector<std::string> names;
  for (const Case& one : description.cases) {
    add(fmt::format("cases.{}.", one.name), one.statements);
    names.push_back(one.name);
  }
  if (!names.empty()) identity["cases"] = joined(names, ", ");
  return identity;
}

}  // namespace opinfer::config
