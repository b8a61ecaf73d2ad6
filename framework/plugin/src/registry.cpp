#include "opinfer/plugin/registry.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <set>
#include <sstream>

#include "faults.hpp"
#include "guard.hpp"
#include "loader.hpp"
#include "opinfer/plugin/extension.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer {
namespace {

namespace fs = std::filesystem;

template <typename Entry>
const Entry& find_entry(const ByName<Entry>& entries, std::string_view kind,
                        std::string_view name) {
  if (const auto found = entries.find(name); found != entries.end()) return found->second;
  std::vector<std::string> names;
  for (const auto& [known, entry] : entries) names.push_back(known);
  throw InputError(
      fmt::format("unknown {} '{}'; {} (a plugin of your own needs --plugin-dir, and a rule "
                  "written in Python its definition)",
                  kind, name, suggest(name, names)));
}

template <typename Entry, typename Offered>
void add_entries(ByName<Entry>& entries, std::vector<Offered> offers, std::string_view kind,
                 const fs::path& origin) {
  for (Offered& offer : offers) {
    const std::string name = offer.info.name;
    if (const Fault fault = fault_of(offer.info)) {
      throw InputError(fmt::format("plugin {}: {} '{}': {}", origin.string(), kind, name, *fault));
    }
    if (const auto taken = entries.find(name); taken != entries.end()) {
      throw InputError(fmt::format("plugin {}: the {} '{}' is already offered by {}; rename one",
                                   origin.string(), kind, name, taken->second.origin.string()));
    }
    entries.emplace(name, Entry{std::move(offer), origin});
  }
}

template <typename Entry>
std::string label_of(const Entry& entry, std::string_view kind) {
  return fmt::format("{} '{}' ({})", kind, entry.offer.info.name, entry.origin.filename().string());
}

}  // namespace

fs::path Registry::shipped_folder() { return library_folder() / "opinfer" / "plugins"; }

Registry Registry::standard(const std::vector<fs::path>& more) {
  Registry registry;
  if (fs::exists(shipped_folder())) registry.load(shipped_folder());
  const char* variable = std::getenv("OPINFER_PLUGIN_PATH");
  std::istringstream folders(variable != nullptr ? variable : "");
  for (std::string folder; std::getline(folders, folder, ':');) {
    try {
      if (!folder.empty()) registry.load(folder);
    } catch (const InputError& error) {
      throw InputError(fmt::format("OPINFER_PLUGIN_PATH: {}", error.what()));
    }
  }
  for (const fs::path& folder : more) registry.load(folder);
  RegistryExtension::apply(registry);
  return registry;
}

std::vector<fs::path> plugin_libraries(const fs::path& library_or_folder) {
  std::error_code error;
  std::set<fs::path> libraries;
  if (fs::is_directory(library_or_folder, error)) {
    for (const auto& entry : fs::directory_iterator(fs::canonical(library_or_folder), error)) {
      if (entry.path().extension() != ".so" || !entry.is_regular_file()) continue;
      libraries.insert(entry.is_symlink() ? fs::canonical(entry) : entry.path());
    }
  } else if (fs::is_regular_file(library_or_folder, error)) {
    libraries.insert(fs::canonical(library_or_folder));
  } else if (!error) {
    error = std::make_error_code(std::errc::not_a_directory);
  }
  if (error) {
    throw InputError(fmt::format("plugin folder {}: {}; name a folder of built plugins, or one .so",
                                 library_or_folder.string(), error.message()));
  }
  return {libraries.begin(), libraries.end()};
}

void Registry::load(const fs::path& library_or_folder) {
  for (const fs::path& library : plugin_libraries(library_or_folder)) {
    if (std::ranges::find(loaded_, library) != loaded_.end()) continue;
    add(open_plugin(library), library);
    loaded_.push_back(library);
  }
}

void Registry::add(Plugin plugin, const fs::path& origin) {
  if (plugin.rules.empty() && plugin.strategies.empty()) {
    throw InputError(
        fmt::format("plugin {}: it offers nothing; call add_rule or add_strategy in "
                    "its OPINFER_PLUGIN function",
                    origin.string()));
  }
  add_entries(rules_, std::move(plugin.rules), "rule", origin);
  add_entries(strategies_, std::move(plugin.strategies), "strategy", origin);
}

const RuleInfo& Registry::rule_info(std::string_view name) const {
  return find_entry(rules_, "rule", name).offer.info;
}

const StrategyInfo& Registry::strategy_info(std::string_view name) const {
  if (!name.empty()) return find_entry(strategies_, "strategy", name).offer.info;
  std::vector<std::string> defaults;
  for (const auto& [known, entry] : strategies_) {
    if (entry.offer.info.is_default) defaults.push_back(known);
  }
  if (defaults.size() != 1) {
    throw InputError(fmt::format("{} strategies claim to be the default; name one with --strategy",
                                 defaults.size()));
  }
  return strategy_info(defaults.front());
}

LoadedRule Registry::rule(std::string_view name, const Settings& settings) const {
  const auto& entry = find_entry(rules_, "rule", name);
  const RuleInfo& info = entry.offer.info;
  const std::string label = label_of(entry, "rule");
  const auto make = [&] { return entry.offer.make(Options(info.options, settings)); };
  return {info, guard(call_plugin(label, "its constructor", make), info, label)};
}

LoadedStrategy Registry::strategy(std::string_view name, const Settings& settings) const {
  const auto& entry = find_entry(strategies_, "strategy", strategy_info(name).name);
  const std::string label = label_of(entry, "strategy");
  return call_plugin(label, "its constructor", [&] {
    const Options options(entry.offer.info.options, settings);
    return LoadedStrategy{entry.offer.info, options,
                          guard(entry.offer.make(options), entry.offer.info, label)};
  });
}

RuleSet Registry::candidates(const std::vector<std::string>& names,
                             const ByName<Settings>& settings) const {
  std::set<std::string> chosen(names.begin(), names.end());
  for (const auto& [name, entry] : rules_) {
    const RuleInfo& info = entry.offer.info;
    if (names.empty() && info.default_candidate && !objection(info, Dimensions{}))
      chosen.insert(name);
  }
  // Settings for a rule that is not chosen are checked too, so that no typing slip goes unseen.
  for (const auto& [name, given] : settings) {
    if (!chosen.contains(name)) rule(name, given);
  }
  RuleSet set;
  for (const std::string& name : chosen) {
    const auto given = settings.find(name);
    set.push_back(rule(name, given == settings.end() ? Settings{} : given->second));
  }
  std::ranges::stable_sort(set, {},
                           [](const LoadedRule& loaded) { return loaded.info.complexity; });
  return set;
}

RuleSet Registry::candidates_for(const LoadedStrategy& strategy,
                                 const std::vector<std::string>& names,
                                 const ByName<Settings>& settings) const {
  if (strategy.info.rule_option.empty()) return candidates(names, settings);
  return candidates({strategy.options.text(strategy.info.rule_option)}, settings);
}

RuleSet Registry::candidates_on(const Panel& data, const LoadedStrategy& strategy,
                                const std::vector<std::string>& names,
                                const ByName<Settings>& settings) const {
  const Dimensions dimensions = dimensions_of(data);
  const auto defaults = [&](bool discrete) {
    std::vector<std::string> suited;
    for (const auto& [name, entry] : rules_) {
      const RuleInfo& info = entry.offer.info;
      if (info.default_candidate && info.is_discrete() == discrete &&
          !objection(info, dimensions) && !objection(info, strategy.info)) {
        suited.push_back(name);
      }
    }
    return suited;
  };
  std::vector<std::string> chosen = names;
  if (chosen.empty() && looks_discrete(data)) chosen = defaults(true);
  if (chosen.empty()) chosen = defaults(false);
  RuleSet set = candidates_for(strategy, chosen, settings);
  if (names.empty() && !are_discrete(set) && !data.answers.ordered &&
      dimensions.states.size() > 2) {
    throw InputError(fmt::format(
        "the strategy '{}' has no rule for answers without an order; choose another, such as the "
        "default, or give their order with --levels",
        strategy.info.name));
  }
  check_candidates(set, strategy.info, data);
  return set;
}

RuleSet Registry::rules_of(const Model& model, const ByName<Settings>& settings) const {
  std::vector<std::string> names;
  names.reserve(model.agents.size());
  for (const AgentModel& agent : model.agents) names.push_back(agent.rule);
  return candidates(names, settings);
}

}  // namespace opinfer
