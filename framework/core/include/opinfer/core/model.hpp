#pragma once

#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/disturbance.hpp"
#include "opinfer/core/schedule.hpp"

namespace opinfer {

template <typename Value>
using ByName = std::map<std::string, Value, std::less<>>;

// Someone who influences an agent.
struct Neighbour {
  int agent = 0;
  int sign = 1;                  // +1 or -1
  std::optional<double> weight;  // w_ij, signed; empty under a rule without weights.

  bool operator==(const Neighbour&) const = default;
};

// How one agent updates: a rule, and what that rule needs to know.
struct AgentModel {
  std::string rule;
  std::vector<Neighbour> neighbours;  // By rising index, without the agent itself.
  std::optional<double> self_weight;
  ByName<double> parameters;           // kUnlimited is allowed where the rule declares it.
  ByName<std::vector<double>> arrays;  // For a rule that needs more than a few numbers.

  // Throws InputError where the parameter is missing.
  double parameter(std::string_view name) const;
  bool operator==(const AgentModel&) const = default;
};

// The mixed model: agents[i] says how the agent called names[i] updates.
struct Model {
  std::vector<std::string> names;
  std::vector<AgentModel> agents;
  std::vector<Disturbance> disturbances;  // They add to what the agents' rules give.
  Schedule schedule = Schedule::kTogether;

  int size() const { return static_cast<int>(agents.size()); }
  bool operator==(const Model&) const = default;
};

}  // namespace opinfer
