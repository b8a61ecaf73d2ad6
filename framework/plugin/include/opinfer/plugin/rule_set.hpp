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
// The same for data of these sizes. Without them a rule for states gets -1 and 1.
AgentModel draw_agent(const LoadedRule& rule, std::vector<Neighbour> neighbours, Random& random,
                      const ByName<Range>& ranges, Dimensions dimensions);

// The numbers of one parameter; empty where the model lacks it.
std::span<const double> values_in(const AgentModel& model, const ParameterSpec& spec);
void set_values(AgentModel& model, const ParameterSpec& spec, std::span<const double> values);

// The states of a model under a rule for states; otherwise empty.
std::span<const double> states_in(const AgentModel& model);

// The law of x_i(t + 1) under the rule alone.
Distribution distribution_of(const Rule& rule, const AgentModel& model, const Situation& now);

// The root mean square one-step error; 0 without transitions.
double one_step_rmse(const Rule& rule, const AgentModel& model,
                     std::span<const Transition> transitions);

}  // namespace opinfer
