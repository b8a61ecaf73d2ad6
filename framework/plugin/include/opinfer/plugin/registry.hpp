#pragma once

#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/plugin/plugin.hpp"

namespace opinfer {

struct LoadedStrategy {
  StrategyInfo info;
  Options options;
  std::shared_ptr<const Strategy> strategy;

  const Strategy* operator->() const { return strategy.get(); }
};

// The rules and strategies on offer. What it hands out is guarded: a plugin that throws, or
// returns NaN or a wrong size, raises a PluginError that names it.
class Registry {
 public:
  template <typename Offered>
  struct Entry {
    Offered offer;
    std::filesystem::path origin;
  };

  // Loads the shipped plugins, those in OPINFER_PLUGIN_PATH and those in `more`.
  static Registry standard(const std::vector<std::filesystem::path>& more = {});
  static std::filesystem::path shipped_folder();

  // Loads a library, or every .so file directly in a folder; a file that is already loaded is
  // skipped. Throws InputError for what is no plugin, was built otherwise, or takes a name in use.
  void load(const std::filesystem::path& library_or_folder);
  // Adds rules and strategies that are linked into the program.
  void add(Plugin plugin, const std::filesystem::path& origin);

  const ByName<Entry<RuleOffer>>& rules() const { return rules_; }
  const ByName<Entry<StrategyOffer>>& strategies() const { return strategies_; }

  // All of these throw InputError, with the nearest valid name, for an unknown name or option.
  const RuleInfo& rule_info(std::string_view name) const;
  const StrategyInfo& strategy_info(std::string_view name) const;
  LoadedRule rule(std::string_view name, const Settings& settings = {}) const;
  // An empty name means the default strategy.
  LoadedStrategy strategy(std::string_view name = {}, const Settings& settings = {}) const;

  // The named rules, or without names the default candidates for plain numbers; simplest first.
  RuleSet candidates(const std::vector<std::string>& names = {},
                     const ByName<Settings>& settings = {}) const;
  // The same, but for a baseline the one rule that it fits. This is what LearnRequest::rules takes.
  RuleSet candidates_for(const LoadedStrategy& strategy, const std::vector<std::string>& names = {},
                         const ByName<Settings>& settings = {}) const;
  // The same for these data, whose kind decides the default candidates. Throws InputError where a
  // rule does not suit the data, the strategy or the other rules.
  RuleSet candidates_on(const Panel& data, const LoadedStrategy& strategy,
                        const std::vector<std::string>& names = {},
                        const ByName<Settings>& settings = {}) const;
  // The rules that the agents of `model` follow.
  RuleSet rules_of(const Model& model, const ByName<Settings>& settings = {}) const;

 private:
  ByName<Entry<RuleOffer>> rules_;
  ByName<Entry<StrategyOffer>> strategies_;
  std::vector<std::filesystem::path> loaded_;
};

// The files that Registry::load would open, by name. Throws InputError where there is no such path.
std::vector<std::filesystem::path> plugin_libraries(const std::filesystem::path& library_or_folder);

}  // namespace opinfer
