#include "record.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <set>

#include "configuration/checksum.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/version.hpp"
#include "opinfer/experiment/problem.hpp"

namespace opinfer::suite {
namespace {

PluginRecord plugin_record(const char* kind, const std::string& name,
                           const std::filesystem::path& file) {
  // A rule or strategy that is linked into the program has no file.
  return {kind, name, file.string(), is_regular_file(file) ? detail::file_checksum(file) : ""};
}

void record_plugins(const Experiment& experiment, SuiteResults& plan) {
  const Registry& registry = experiment.registry();
  std::set<std::string> rules;
  std::set<std::string> followed;
  std::set<std::string> strategies;
  for (int point = 0; point < experiment.points().size(); ++point) {
    const Configuration configuration = experiment.at(point);
    for (const std::string& name : configuration.strategies) {
      const LoadedStrategy strategy = load_strategy(configuration, registry, name);
      strategies.insert(strategy.info.name);
      for (const LoadedRule& rule : registry.candidates_for(strategy, configuration.rules)) {
        rules.insert(rule.info.name);
      }
    }
    if (configuration.files.empty() || !configuration.truth.empty()) {
      for (const LoadedRule& rule : population_rules(configuration, registry)) {
        followed.insert(rule.info.name);
        rules.insert(rule.info.name);
      }
    }
  }
  for (const std::string& name : rules) {
    plan.plugins.push_back(plugin_record("rule", name, registry.rules().at(name).origin));
  }
  for (const std::string& name : strategies) {
    plan.plugins.push_back(plugin_record("strategy", name, registry.strategies().at(name).origin));
  }
  plan.rules.assign(followed.begin(), followed.end());
  std::ranges::stable_sort(
      plan.rules, {}, [&](const std::string& name) { return registry.rule_info(name).complexity; });
}

}  // namespace

Shard Shard::parse(const std::string& text) {
  if (text.empty()) return {};
  Shard shard{0, 0};
  const char* const last = text.data() + text.size();
  const char* end = std::from_chars(text.data(), last, shard.index).ptr;
  if (end != last && *end == '/') end = std::from_chars(end + 1, last, shard.count).ptr;
  if (end != last || shard.index < 1 || shard.index > shard.count || shard.count > limits::kRuns) {
    throw InputError(fmt::format("the shard is '{}', but must be K/N with K from 1 to N, as in 2/8",
                                 printable(text)));
  }
  return shard;
}

std::string Shard::text() const { return fmt::format("{}/{}", index, count); }

// Each strategy's runs are dealt out in turn, so that a slow strategy is spread over all shards.
bool Shard::owns(int run, const SuiteResults& plan) const {
  const int strategies = plan.strategies.size();
  const int instances = plan.planned_runs() / strategies;
  return (run % strategies * instances + run / strategies) % count == index - 1;
}

int Shard::runs(const SuiteResults& plan) const {
  return (plan.planned_runs() + count - index) / count;
}

Record record_of(const Experiment& experiment) {
  const Configuration& common = experiment.common();
  Record record{.plan = {.name = common.name,
                         .description = common.description,
                         .version = std::string(version()),
                         .configuration = experiment.resolved_yaml(),
                         .swept = experiment.swept(),
                         .points = experiment.points(),
                         .strategies = common.strategies,
                         .repeats = common.repeats,
                         .groups = experiment.groups()},
                .shard = Shard::parse(common.shard),
                .identity = experiment.identity()};
  record_plugins(experiment, record.plan);
  record.identity["the version of opinfer"] = record.plan.version;
  for (const PluginRecord& plugin : record.plan.plugins) {
    record.identity[fmt::format("the plugin of the {} {}", plugin.kind, plugin.name)] =
        "a build with checksum " + plugin.checksum;
  }
  return record;
}

std::string differences(const Record& before, const Record& now) {
  constexpr int kMostNamed = 3;
  std::set<std::string> changed;
  const auto value = [](const Record& record, const std::string& key) {
    const auto found = record.identity.find(key);
    return found == record.identity.end() ? "not set" : fmt::format("'{}'", found->second);
  };
  for (const Record* record : {&before, &now}) {
    for (const auto& [key, text] : record->identity) {
      if (value(before, key) != value(now, key)) changed.insert(key);
    }
  }
  // A key that only one of them has is mostly the consequence of another change.
  std::vector<std::string> keys(changed.begin(), changed.end());
  std::stable_partition(keys.begin(), keys.end(), [&](const std::string& key) {
    return before.identity.contains(key) && now.identity.contains(key);
  });
  std::string words;
  for (int k = 0; k < keys.size(); ++k) {
    if (k == kMostNamed) return fmt::format("{}; and {} more", words, keys.size() - k);
    words += fmt::format("{}{} was {} and is {}", k > 0 ? "; " : "", keys[k],
                         printable(value(before, keys[k]), 80), printable(value(now, keys[k]), 80));
  }
  return words;
}

RunRow planned_row(int run, const SuiteResults& plan) {
  const int strategies = plan.strategies.size();
  const int instance = run / strategies;
  return {.run = run,
          .point = instance / plan.repeats,
          .repeat = instance % plan.repeats,
          .strategy = plan.strategies[run % strategies]};
}

}  // namespace opinfer::suite
