#pragma once

// Small simulated groups for the tests of rules and strategies.

#include <algorithm>
#include <string>
#include <vector>

#include "opinfer/plugin/dynamics.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer::test {

inline Registry registry_with(const std::vector<std::string>& plugins) {
  Registry registry;
  for (const std::string& name : plugins)
    registry.load(Registry::shipped_folder() / (name + ".so"));
  return registry;
}

inline State random_state(int count, Random& random) {
  State state(count);
  for (double& opinion : state) opinion = random.uniform({-1, 1});
  return state;
}

// A ring of two agents for each rule, which take the rules in turn. The two agents of a rule that
// needs negative edges lie opposite each other and share one.
inline Model ring_of(const RuleSet& rules, Random& random) {
  const int count = 2 * rules.size();
  Model model;
  for (int i = 0; i < count; ++i) {
    const LoadedRule& rule = rules[i % rules.size()];
    std::vector<Neighbour> neighbours{{(i + 1) % count}, {(i + count - 1) % count}};
    if (rule.info.negative_edges == NegativeEdges::kRequired) {
      neighbours.push_back({(i + count / 2) % count, -1});
    }
    std::ranges::sort(neighbours, {}, &Neighbour::agent);
    ByName<Range> ranges;
    for (const DrawSpec& draw : rule.info.draws) {
      if (draw.name == "weight") ranges[draw.name] = {0.3, 1};
      if (draw.name == "confidence_bound") ranges[draw.name] = {0.7, 0.7};
    }
    model.names.push_back("agent" + std::to_string(i));
    model.agents.push_back(draw_agent(rule, neighbours, random, ranges));
  }
  return model;
}

// Trajectories of the given lengths from random states. After the first state, each opinion is
// missing with probability `absence`; its holder then pulls on nobody, and returns with a new one.
inline Panel simulated_panel(const Dynamics& dynamics, const std::vector<int>& lengths,
                             Random& random, double absence = 0) {
  Panel panel{.agents = dynamics.model().names};
  for (const int steps : lengths) {
    std::vector<State> states{random_state(panel.size(), random)};
    for (int t = 0; t < steps; ++t) {
      State next = dynamics.step(states.back(), states.front());
      for (double& opinion : next) {
        if (is_missing(opinion)) opinion = random.uniform({-1, 1});
        if (random.chance(absence)) opinion = kMissing;
      }
      states.push_back(std::move(next));
    }
    panel.trajectories.push_back({.states = std::move(states)});
  }
  return panel;
}

// A neighbour's index plus 1, with the edge's sign.
inline std::vector<int> signed_sources(const AgentModel& model) {
  std::vector<int> sources;
  sources.reserve(model.neighbours.size());
  for (const Neighbour& neighbour : model.neighbours) {
    sources.push_back(neighbour.sign * (neighbour.agent + 1));
  }
  return sources;
}

inline std::vector<int> warned_agents(const Estimate& estimate, const std::string& code) {
  std::vector<int> agents;
  for (const Warning& warning : estimate.warnings) {
    if (warning.code == code)
      agents.insert(agents.end(), warning.agents.begin(), warning.agents.end());
  }
  std::ranges::sort(agents);
  return agents;
}

}  // namespace opinfer::test
