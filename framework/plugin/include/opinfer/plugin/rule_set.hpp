#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "opinfer/plugin/rule.hpp"

namespace opinfer {

// A rule with its options set, beside what it declares.
struct LoadedRule {
  RuleInfo info;
  std::shared_ptr<const Rule> rule;

  const Rule* operator->() const { return rule.get(); }
};

using RuleSet = std::vector<LoadedRule>;

// Throws InputError where the set has no such rule.
const LoadedRule& find_rule(const RuleSet& rules, std::string_view name);

// Draws an agent. `ranges` replace the rule's default ranges; an unknown name or a range that is
// not allowed throws InputError.
AgentModel draw_agent(const LoadedRule& rule, std::vector<Neighbour> neighbours, Random& random,
                      const ByName<Range>& ranges = {});

// The root mean square one-step error; 0 without transitions.
double one_step_rmse(const Rule& rule, const AgentModel& model,
                     std::span<const Transition> transitions);

}  // namespace opinfer
