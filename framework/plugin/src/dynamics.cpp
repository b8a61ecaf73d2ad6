#include "opinfer/plugin/dynamics.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "faults.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer {

Dynamics::Dynamics(Model model, const RuleSet& rules) : model_(std::move(model)) {
  for (int i = 0; i < model_.size(); ++i) {
    const LoadedRule& rule = find_rule(rules, model_.agents[i].rule);
    if (const Fault fault = fault_of(model_.agents[i], rule.info, i, model_.size())) {
      const std::string name = i < model_.names.size() ? model_.names[i] : std::to_string(i);
      throw InputError(
          fmt::format("agent '{}' does not suit its rule '{}': {}", name, rule.info.name, *fault));
    }
    rules_.push_back(rule.rule);
  }
}

State Dynamics::step(const State& now, const State& anchors) const {
  if (now.size() != rules_.size() || anchors.size() != rules_.size()) {
    throw InputError(fmt::format("a state of {} opinions with {} anchors does not suit {} agents",
                                 now.size(), anchors.size(), rules_.size()));
  }
  State next(now.size(), kMissing);
  for (int i = 0; i < model_.size(); ++i) {
    if (is_missing(now[i])) continue;
    const double anchor = is_missing(anchors[i]) ? now[i] : anchors[i];
    next[i] = rules_[i]->step(model_.agents[i], {i, now, anchor});
  }
  return next;
}

Trajectory Dynamics::simulate(const State& initial, int steps) const {
  Random unused(0);
  return simulate(initial, steps, 0, unused);
}

Trajectory Dynamics::simulate(const State& initial, int steps, double process_noise,
                              Random& random) const {
  Trajectory trajectory{.states = {initial}};
  for (int t = 0; t < steps; ++t) {
    State next = step(trajectory.states.back(), initial);
    if (process_noise > 0) {
      for (double& opinion : next) opinion += process_noise * random.normal();
    }
    trajectory.states.push_back(std::move(next));
  }
  return trajectory;
}

}  // namespace opinfer
