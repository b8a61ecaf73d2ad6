#pragma once

#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/range.hpp"

namespace opinfer {

struct Warning {
  std::string code;     // Stable and in snake_case, for scripts.
  std::string message;  // A sentence for people; it names the agents.
  std::vector<int> agents;

  bool operator==(const Warning&) const = default;
};

struct EdgeBelief {
  int source = 0;
  int target = 0;
  double probability = 0;
  std::optional<Range> weight;  // 90% interval, given that the edge exists.

  bool operator==(const EdgeBelief&) const = default;
};

struct AgentBelief {
  ByName<double> rule_probabilities;
  ByName<Range> parameters;     // 90% intervals, given the agent's estimated rule.
  std::optional<double> noise;  // Standard deviation of this agent's one-step error.

  bool operator==(const AgentBelief&) const = default;
};

// Standard deviations, in the units of the opinions.
struct Noise {
  double process = 0;      // Enters the state, and so the later steps.
  double observation = 0;  // Enters the record only; rounding is of this kind.

  bool operator==(const Noise&) const = default;
};

// A number for each agent and rule after each iteration of a search, such as the Q-table.
struct Trace {
  std::string name;
  std::vector<std::string> rules;
  std::vector<std::vector<std::vector<double>>> values;  // [iteration][agent][rule]

  bool operator==(const Trace&) const = default;
};

// What a strategy learned. Only `model` is required.
struct Estimate {
  Model model;
  // Empty for a strategy without probabilities; otherwise a pair left out has probability 0.
  std::optional<std::vector<EdgeBelief>> edges;
  std::vector<AgentBelief> agents;  // None, or one for each agent.
  std::optional<Noise> noise;
  std::vector<Model> samples;  // Equally plausible models, from which forecasts get their bands.
  std::vector<Trace> traces;
  std::vector<Warning> warnings;
  bool finished = true;  // False where an interrupt or the time budget cut the search short.

  bool operator==(const Estimate&) const = default;
};

// One-step root mean square errors on transitions that the learner did not see.
struct HeldOutForecast {
  int transitions = 0;  // Counted for each agent.
  double model = 0;
  double nobody_moves = 0;
  double towards_mean = 0;

  bool beats_baselines() const { return model < nobody_moves && model < towards_mean; }
  bool operator==(const HeldOutForecast&) const = default;
};

}  // namespace opinfer
