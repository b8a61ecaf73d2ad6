#include <algorithm>

#include "opinfer/core/error.hpp"
#include "opinfer/experiment/problem.hpp"

namespace opinfer {

RuleSet rules_to_run(const StoredModel& stored, const Registry& registry,
                     const std::filesystem::path& source) try {
  RuleSet rules = registry.rules_of(stored.estimate.model, stored.rule_options);
  static_cast<void>(Dynamics(stored.estimate.model, rules));
  for (const Model& sample : stored.estimate.samples) {
    for (LoadedRule& rule : registry.rules_of(sample, stored.rule_options)) {
      const auto is_same = [&](const LoadedRule& one) { return one.info.name == rule.info.name; };
      if (std::ranges::none_of(rules, is_same)) rules.push_back(std::move(rule));
    }
  }
  return rules;
} catch (const InputError& error) {
  throw InputError(source.string() + ": " + error.what());
}

}  // namespace opinfer
