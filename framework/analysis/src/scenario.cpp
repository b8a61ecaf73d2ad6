#include "opinfer/analysis/scenario.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer {
namespace {

void check_scenario(const Scenario& scenario, int count) {
  if (scenario.start.size() != count ||
      (!scenario.anchors.empty() && scenario.anchors.size() != count)) {
    throw InputError(fmt::format("a start of {} opinions with {} anchors does not suit {} agents",
                                 scenario.start.size(), scenario.anchors.size(), count));
  }
  const auto check_agent = [&](int agent) {
    if (agent >= 0 && agent < count) return;
    throw InputError(fmt::format("the scenario names agent {}, but there are {}", agent, count));
  };
  for (const auto& [agent, opinion] : scenario.held) check_agent(agent);
  for (const auto& [source, target] : scenario.cut) {
    check_agent(source);
    check_agent(target);
    if (source == target) throw InputError("an agent cannot be cut off from itself");
  }
}

}  // namespace

Scenario continuation_of(const Trajectory& trajectory) {
  for (auto state = trajectory.states.rbegin(); state != trajectory.states.rend(); ++state) {
    if (!std::ranges::all_of(*state, is_missing)) return {*state, trajectory.anchors()};
  }
  throw InputError(
      fmt::format("the trajectory '{}' has no opinion to go on from", trajectory.name));
}

ScenarioDynamics::ScenarioDynamics(const Model& model, const RuleSet& rules,
                                   const Scenario& scenario)
    : model_(model), start_(scenario.start), anchors_(scenario.anchors), unseen_(model.size()) {
  check_scenario(scenario, model.size());
  const Dynamics checked(model, rules);  // Throws where an agent does not suit its rule.

  anchors_.resize(model.size(), kMissing);
  for (const auto& [agent, opinion] : scenario.held) start_[agent] = anchors_[agent] = opinion;
  for (const auto& [source, target] : scenario.cut) unseen_[target].push_back(source);
  for (int i = 0; i < model.size(); ++i) {
    rules_.push_back(find_rule(rules, model.agents[i].rule).rule);
    free_.push_back(!is_missing(start_[i]) && !scenario.held.contains(i));
    if (is_missing(anchors_[i])) anchors_[i] = start_[i];
  }
  if (std::ranges::all_of(start_, is_missing)) throw InputError("the start holds no opinion");
}

State ScenarioDynamics::step(const State& now) const {
  State seen = now;
  State next = now;
  for (int i = 0; i < model_.size(); ++i) {
    if (free_[i]) next[i] = step(i, seen, anchors_[i]);
  }
  return next;
}

double ScenarioDynamics::step(int agent, State& now, double anchor) const {
  const std::vector<int>& unseen = unseen_[agent];
  State hidden(unseen.size(), kMissing);
  for (int k = 0; k < unseen.size(); ++k) std::swap(now[unseen[k]], hidden[k]);
  const double next = rules_[agent]->step(model_.agents[agent], {agent, now, anchor});
  // Backwards, since a cut may be listed twice.
  for (int k = static_cast<int>(unseen.size()) - 1; k >= 0; --k) now[unseen[k]] = hidden[k];
  return next;
}

}  // namespace opinfer
