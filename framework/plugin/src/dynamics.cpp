#include "opinfer/plugin/dynamics.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "faults.hpp"
#include "opinfer/core/check.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer {
namespace {

bool is_hidden(const Stepping& stepping, int source, int target) {
  return !stepping.hidden.empty() && std::ranges::count(stepping.hidden[target], source) > 0;
}

std::string name_in(const Model& model, int agent) {
  return agent < model.names.size() ? model.names[agent] : std::to_string(agent);
}

void check_in_states(const Model& model, const State& now) {
  for (int i = 0; i < model.size(); ++i) {
    const std::span<const double> states = states_in(model.agents[i]);
    if (is_missing(now[i]) || std::ranges::count(states, now[i]) > 0) continue;
    throw InputError(fmt::format("'{}' has the opinion {}, but the model's states are {}",
                                 name_in(model, i), now[i], fmt::join(states, ", ")));
  }
}

}  // namespace

Dynamics::Dynamics(Model model, const RuleSet& rules)
    : model_(std::move(model)), chance_(model_.schedule != Schedule::kTogether) {
  for (int i = 0; i < model_.size(); ++i) {
    const LoadedRule& rule = find_rule(rules, model_.agents[i].rule);
    if (const Fault fault = fault_of(model_.agents[i], rule.info, i, model_.size())) {
      throw InputError(fmt::format("agent '{}' does not suit its rule '{}': {}", name_in(model_, i),
                                   rule.info.name, *fault));
    }
    if (i > 0 && rule.info.is_discrete() != discrete_) {
      check_comparable({find_rule(rules, model_.agents.front().rule), rule});
    }
    rules_.push_back(rule.rule);
    by_likelihood_.push_back(rule.info.by_likelihood);
    discrete_ = rule.info.is_discrete();
    chance_ = chance_ || rule.info.by_likelihood;
    depth_ = std::max(depth_, rule.info.depth);
  }
  for (const Disturbance& disturbance : model_.disturbances) {
    if (discrete_) throw InputError("disturbances add to numbers, but these rules are for states");
    if (disturbance.coefficients.size() != model_.size()) {
      throw InputError(fmt::format("the disturbance '{}' has {} coefficients for {} agents",
                                   disturbance_name(disturbance.kind),
                                   disturbance.coefficients.size(), model_.size()));
    }
    if (disturbance.kind == Disturbance::Kind::kMomentum) depth_ = std::max(depth_, 1);
  }
}

Distribution Dynamics::forecast(const Situation& now, int trajectory) const {
  const double turn = turn_probability(model_.schedule, model_.size());
  const double shift = disturbed_move(model_.disturbances, now, trajectory);
  const Distribution own = distribution_of(*rules_[now.agent], model_.agents[now.agent], now);
  Distribution next;
  for (const Possibility& one : own.possibilities()) {
    next.add(one.opinion + shift, turn * one.probability, one.deviation);
  }
  if (turn < 1) next.add(now.own(), 1 - turn);
  return next;
}

std::vector<Dynamics::Turn> Dynamics::turns(const Trajectory& trajectory,
                                            const Stepping& stepping) const {
  std::vector<Turn> all;
  if (model_.schedule == Schedule::kTogether || stepping.random == nullptr) {
    all.reserve(model_.size());
    for (int i = 0; i < model_.size(); ++i) all.push_back({i});
    return all;
  }
  const int agent = stepping.random->below(model_.size());
  if (model_.schedule == Schedule::kOneAgent) return {{agent}};

  const int time = static_cast<int>(trajectory.states.size()) - 1;
  const Situation now{agent, trajectory.states.back(), 0, &trajectory, time};
  Distribution partners;
  for (const Neighbour& other : model_.agents[agent].neighbours) {
    const double weight = std::abs(other.weight.value_or(1));
    if (weight > 0 && now.present(other.agent) && !is_hidden(stepping, other.agent, agent)) {
      partners.add(other.agent, weight);
    }
  }
  if (partners.possibilities().empty()) return {};
  partners.normalise();
  const int partner = static_cast<int>(partners.draw(*stepping.random));
  all.push_back({agent, partner});
  if (std::ranges::count(model_.agents[partner].neighbours, agent, &Neighbour::agent) > 0) {
    all.push_back({partner, agent});
  }
  return all;
}

double Dynamics::move(const Situation& now, Turn turn, const Stepping& stepping) const {
  const int i = turn.agent;
  Situation seen = now;
  State visible;
  if (turn.partner >= 0 || (!stepping.hidden.empty() && !stepping.hidden[i].empty())) {
    visible.assign(now.opinions.size(), kMissing);
    for (int j = 0; j < visible.size(); ++j) {
      if (j == i || ((turn.partner < 0 || j == turn.partner) && !is_hidden(stepping, j, i))) {
        visible[j] = now.opinions[j];
      }
    }
    seen.opinions = visible;
  }
  const int trajectory = stepping.trajectory < 0 ? -1 : stepping.trajectory + now.topic();
  const double shift = disturbed_move(model_.disturbances, now, trajectory);
  if (!by_likelihood_[i]) return rules_[i]->step(model_.agents[i], seen) + shift;
  const Distribution next = distribution_of(*rules_[i], model_.agents[i], seen);
  if (stepping.random != nullptr) return next.draw(*stepping.random) + shift;
  return discrete_ ? next.most_likely() : next.mean() + shift;
}

void Dynamics::advance(std::span<Trajectory> discussion, const Stepping& stepping) const {
  OPINFER_CHECK(!discussion.empty() && !discussion.front().states.empty());
  const int time = static_cast<int>(discussion.front().states.size()) - 1;
  for (int topic = 0; topic < discussion.size(); ++topic) {
    const Trajectory& trajectory = discussion[topic];
    OPINFER_CHECK(trajectory.topic == topic && trajectory.topic_count == discussion.size() &&
                  trajectory.states.size() == time + 1);
    const std::size_t opinions = trajectory.states.back().size();
    const std::size_t anchors =
        stepping.anchors.empty() ? opinions : stepping.anchors.at(topic).size();
    if (opinions != rules_.size() || anchors != rules_.size()) {
      throw InputError(fmt::format("a state of {} opinions with {} anchors does not suit {} agents",
                                   opinions, anchors, rules_.size()));
    }
    if (discrete_) check_in_states(model_, trajectory.states.back());
  }

  const std::vector<Turn> movers = turns(discussion.front(), stepping);
  const bool noisy = stepping.random != nullptr && stepping.process_noise > 0 && !discrete_;
  std::vector<State> next;
  for (const Trajectory& trajectory : discussion) {
    const State& now = trajectory.states.back();
    const State anchors =
        stepping.anchors.empty() ? trajectory.anchors() : stepping.anchors[trajectory.topic];
    State& after = next.emplace_back(now);
    for (const Turn turn : movers) {
      const int i = turn.agent;
      // Drawn for everybody, so that a seed's noise does not depend on who takes part.
      const double noise = noisy ? stepping.process_noise * stepping.random->normal() : 0;
      if (is_missing(now[i]) || (!stepping.held.empty() && stepping.held[i])) continue;
      const double anchor = is_missing(anchors[i]) ? now[i] : anchors[i];
      after[i] = move({i, now, anchor, &trajectory, time}, turn, stepping) + noise;
    }
  }
  for (Trajectory& trajectory : discussion) {
    trajectory.states.push_back(std::move(next[trajectory.topic]));
  }
}

State Dynamics::step(const State& now, const State& anchors) const {
  Trajectory trajectory{.states = {now}};
  advance({&trajectory, 1}, {.anchors = {anchors}});
  return std::move(trajectory.states.back());
}

Trajectory Dynamics::simulate(const State& initial, int steps) const {
  Random fixed(0);
  return simulate(initial, steps, 0, fixed);
}

Trajectory Dynamics::simulate(const State& initial, int steps, double process_noise,
                              Random& random) const {
  Trajectory trajectory{.states = {initial}};
  const Stepping stepping{.random = &random, .process_noise = process_noise, .anchors = {initial}};
  for (int t = 0; t < steps; ++t) advance({&trajectory, 1}, stepping);
  return trajectory;
}

}  // namespace opinfer
