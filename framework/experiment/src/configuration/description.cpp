#include "description.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "opinfer/core/error.hpp"

namespace opinfer::config {
namespace {

struct Entry {
  std::string key;
  YamlNode node;
  Source source;
};

YamlNode node_of(const Override& given) {
  YamlNode list{.kind = YamlNode::Kind::kList};
  for (const std::string& value : given.values) {
    const bool is_yaml = given.is_yaml && value.find_first_of("[{\"'") == 0;
    list.items.push_back(is_yaml ? parse_yaml(value, given.place)
                                 : YamlNode{.kind = YamlNode::Kind::kScalar, .text = value});
  }
  return list.items.size() == 1 ? list.items.front() : list;
}

std::vector<Entry> entries_of(const std::filesystem::path& file,
                              const std::vector<Override>& overrides) {
  std::vector<Entry> entries;
  if (!file.empty()) {
    const Text text = read_text(file, {.max_bytes = limits::kYamlBytes});
    const Source source{text.name, true};
    YamlNode root = parse_yaml(text.content, text.name);
    if (!root.is(YamlNode::Kind::kMap)) {
      root.line = std::max(root.line, 1);
      reject(source, root,
             "an experiment is a map of settings such as 'generate: {agents: 20}'; a table of "
             "opinions goes to 'opinfer learn'");
    }
    for (YamlNode& item : root.items) entries.push_back({item.key, std::move(item), source});
  }
  for (const Override& given : overrides) {
    entries.push_back({given.key, node_of(given), {given.place}});
  }
  return entries;
}

bool is_under(std::string_view key, std::string_view section) {
  return key.substr(0, key.find('.')) == section;
}

// Folders from the file and from flags add up, unlike all other settings.
Statement load_plugins(const std::vector<Entry>& entries, Registry& registry) {
  registry = Registry::standard();
  Statement all{.values = {{}}};
  for (const Entry& entry : entries) {
    if (entry.key != "plugin_dirs") continue;
    Configuration scratch;
    const std::vector<Binding> table = bind_settings(scratch, Registry());
    Description one;
    StatementReader(table, one).read(entry.key, entry.node, entry.source);
    const Statement& statement = one.common.at(entry.key);
    for (const std::string& folder : statement.values.front()) {
      all.values.front().push_back(statement.folder / folder);
      try {
        registry.load(all.values.front().back());
      } catch (const InputError& error) {
        reject(entry.source, entry.node, error.what());
      }
    }
  }
  return all;
}

ByName<std::string> read_variants(const std::vector<Entry>& entries, const Registry& registry) {
  Configuration scratch;
  Description description;
  for (const Entry& entry : entries) {
    if (!is_under(entry.key, "variants")) continue;
    const std::vector<Binding> table = bind_settings(scratch, registry);
    StatementReader(table, description).read(entry.key, entry.node, entry.source);
    for (const auto& [name, strategy] : scratch.variants) {
      if (registry.strategies().contains(name) || name.find_first_of(".,*") != std::string::npos) {
        reject(entry.source, entry.node,
               fmt::format("the variant '{}' needs a name that no strategy has, and without '.', "
                           "',' or '*'",
                           printable(name)));
      }
    }
  }
  return scratch.variants;
}

bool is_unstated(Description& description, const char* path) {
  return !description.common.contains(path) || description.common[path].values[0].empty();
}

// The defaults depend on the data where those come from a file, or are generated as states. They
// are then left for the run to choose.
void state_default_rules(const Registry& registry, Description& description) {
  const bool generates_states = std::ranges::any_of(registry.rules(), [&](const auto& entry) {
    return entry.second.offer.info.is_discrete() &&
           !all_items(description, "generate.shares." + entry.first).empty();
  });
  if (!is_unstated(description, "rules") || reads_data(description) || generates_states) return;
  Value names;
  for (const LoadedRule& rule : registry.candidates()) names.push_back(rule.info.name);
  description.common["rules"] = {.values = {names}};
}

void state_default_strategy(const Registry& registry, Description& description) {
  const bool has_default = std::ranges::any_of(
      registry.strategies(), [](const auto& entry) { return entry.second.offer.info.is_default; });
  if (is_unstated(description, "strategies") && has_default) {
    description.common["strategies"] = {.values = {{registry.strategy_info("").name}}};
  }
}

bool is_whole_path(const std::vector<Binding>& table, const std::string& key) {
  return is_under(key, "cases") || find_binding(table, key) != nullptr ||
         !names_under(table, key + ".").empty();
}

// The settings that a short key stands for: an option of the strategies in use, else of the rules
// in use, else the one setting whose path ends so.
std::vector<std::string> paths_for(const Entry& entry, const std::vector<Binding>& table,
                                   const Description& description, const Registry& registry) {
  std::vector<std::string> known_names;
  for (const auto& [section, owners] :
       {std::pair{"strategy_options", all_items(description, "strategies")},
        std::pair{"rule_options", rules_in_use(description, registry)}}) {
    std::vector<std::string> paths;
    for (const std::string& owner : owners) {
      const std::string prefix = fmt::format("{}.{}.", section, owner);
      if (find_binding(table, prefix + entry.key) != nullptr) paths.push_back(prefix + entry.key);
      for (std::string& name : names_under(table, prefix)) known_names.push_back(std::move(name));
    }
    if (!paths.empty()) return paths;
  }

  std::vector<std::string> paths;
  std::vector<std::string> other_owners;
  const std::string ending = "." + entry.key;
  const bool names_owner = entry.key.find('.') != std::string::npos;
  for (const Binding& binding : table) {
    const std::string& path = binding.setting.path;
    const bool is_option = is_under(path, "strategy_options") || is_under(path, "rule_options");
    if (is_option && !names_owner && path.ends_with(ending)) {
      const std::size_t start = path.find('.') + 1;
      other_owners.push_back(path.substr(start, path.rfind('.') - start));
    }
    if ((is_option || is_under(path, "predict")) && !names_owner) continue;
    if (path.ends_with(ending)) paths.push_back(path);
    known_names.push_back(
        path.substr(names_owner || path.ends_with('*') ? path.find('.') + 1 : path.rfind('.') + 1));
  }
  if (paths.size() == 1) return paths;
  if (!paths.empty()) {
    reject(entry.source, entry.node,
           fmt::format("'{}' is ambiguous; write {}", entry.key, joined(paths, " or ")));
  }
  if (names_owner && is_whole_path(table, entry.key.substr(0, entry.key.find('.')))) {
    reject(entry.source, entry.node, unknown_key(table, entry.key));
  }
  reject(
      entry.source, entry.node,
      fmt::format("unknown key '{}', which is no setting and no option of the chosen strategy or "
                  "rules; {}",
                  printable(entry.key),
                  other_owners.empty() ? suggest(entry.key, known_names)
                                       : "it is an option of " + joined(other_owners, ", ")));
}

}  // namespace

Description describe_experiment(const std::filesystem::path& file,
                                const std::vector<Override>& overrides, Registry& registry) {
  const std::vector<Entry> entries = entries_of(file, overrides);
  const Statement plugin_dirs = load_plugins(entries, registry);
  Configuration scratch{.variants = read_variants(entries, registry)};
  const std::vector<Binding> table = bind_settings(scratch, registry);

  Description description;
  StatementReader reader(table, description);
  std::vector<const Entry*> shortened;
  for (const Entry& entry : entries) {
    if (entry.source.is_file || is_whole_path(table, entry.key)) {
      reader.read(entry.key, entry.node, entry.source);
    } else {
      shortened.push_back(&entry);
    }
  }
  description.common["plugin_dirs"] = plugin_dirs;
  state_default_strategy(registry, description);
  for (const Entry* entry : shortened) {
    for (const std::string& path : paths_for(*entry, table, description, registry)) {
      reader.read(path, entry->node, entry->source);
    }
  }
  state_default_rules(registry, description);
  return description;
}

Configuration configuration_of(const Statements& statements, const Picks& picks,
                               const Registry& registry) {
  Configuration configuration;
  // Variants come first, because their options are settings too.
  for (const auto& [path, statement] : statements) {
    if (!is_under(path, "variants")) continue;
    configuration.variants[path.substr(path.find('.') + 1)] = statement.values[0][0];
  }
  const std::vector<Binding> table = bind_settings(configuration, registry);
  for (const auto& [path, statement] : statements) {
    const Binding& binding = *find_binding(table, path);
    const auto pick = picks.find(path);
    configuration.places[path] = statement.place;
    for (const std::string& text : statement.values[pick == picks.end() ? 0 : pick->second]) {
      binding.store(path, statement.located(binding, text));
    }
  }
  return configuration;
}

std::vector<std::string> all_items(const Description& description, std::string_view path) {
  std::vector<std::string> items;
  const auto collect = [&](const Statements& statements) {
    const auto found = statements.find(path);
    if (found == statements.end()) return;
    for (const Value& value : found->second.values) {
      for (const std::string& item : value) {
        if (std::ranges::find(items, item) == items.end()) items.push_back(item);
      }
    }
  };
  collect(description.common);
  for (const Case& one : description.cases) collect(one.statements);
  return items;
}

std::vector<std::string> rules_in_use(const Description& description, const Registry& registry) {
  std::vector<std::string> names = all_items(description, "rules");
  const auto common = description.common.find("rules");
  if (common != description.common.end() && !common->second.values[0].empty()) return names;
  for (const auto& [name, entry] : registry.rules()) {
    if (entry.offer.info.default_candidate && std::ranges::count(names, name) == 0)
      names.push_back(name);
  }
  return names;
}

bool reads_data(const Description& description) {
  return !all_items(description, "data.files").empty();
}

std::string joined(const std::vector<std::string>& items, std::string_view separator) {
  std::string text;
  for (const std::string& item : items) text.append(&item == items.data() ? "" : separator) += item;
  return text;
}

}  // namespace opinfer::config
