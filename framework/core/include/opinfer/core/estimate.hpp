#pragma once

#include <cstdint>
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
  std::optional<double>
      monte_carlo_error;  // The standard error of `probability`, if it was sampled.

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

// The test of the null that nobody in the group influences anybody.
struct InfluenceVerdict {
  enum class Finding : std::int8_t {
    kNone,          // The disturbances explain the moves.
    kNetwork,       // Particular agents move particular others.
    kGroupMean,     // Agents move towards the group's mean, though no single edge can be told.
    kSourceOrMean,  // They move towards a common point, which may be their mean or a source.
  };

  double p_value = 1;
  Finding finding = Finding::kNone;
  std::string method;  // How the p-value was calibrated, in a few words.
  int resamples = 0;

  bool operator==(const InfluenceVerdict&) const = default;
};

// What the data say on one kind of disturbance, or on one input at one timing.
struct DisturbanceBelief {
  Disturbance::Kind kind = Disturbance::Kind::kMomentum;
  int input = 0;  // These two as in Disturbance.
  int lead = 0;
  double probability = 0;  // That it acts at all.
  double effect = 0;       // The mean of the agents' coefficients,
  Range interval;          // and its central 90% interval.

  bool operator==(const DisturbanceBelief&) const = default;
};

// How opinions became answers.
struct RecordModel {
  AnswerScale answers;        // No levels where any number could be given.
  bool found = false;         // Whether the scale was found from the data, and not stated.
  std::vector<double> heaps;  // Round numbers: answers heap on the multiples of each.
  double unchanged = 0;       // The share of answers that repeat the last one without a thought.

  bool operator==(const RecordModel&) const = default;
};

// A number that all agents share, such as the log of the typical weight, on a scale on which normal
// laws suit it. The groups of a study pool these by name.
struct NormalLaw {
  double mean = 0;
  double deviation = 1;

  bool operator==(const NormalLaw&) const = default;
};

struct PopulationBelief {
  NormalLaw prior;
  NormalLaw posterior;

  bool operator==(const PopulationBelief&) const = default;
};

// The draws of one number, and what they say on convergence (Vehtari et al., 2021).
struct MonitoredQuantity {
  std::string name;
  double r_hat = 1;                        // Rank-normalised and split.
  double effective_size = 0;               // In the bulk of the distribution, over all chains.
  std::vector<std::vector<double>> draws;  // [chain][draw], after the warm-up and thinned.

  bool operator==(const MonitoredQuantity&) const = default;
};

// Whether Markov chains ran for long enough.
struct Diagnostics {
  bool converged = false;     // Otherwise they reached their cap of work, or were cut short.
  double r_hat = 1;           // The worst of any quantity,
  double effective_size = 0;  // as is this.
  double edge_error = 0;      // The largest Monte Carlo error of an edge's probability.
  int chains = 0;
  int warm_up = 0;     // Iterations of each chain that were discarded,
  int iterations = 0;  // and those that count.
  // "log_density", "edges", and then the numbers that the agents share.
  std::vector<MonitoredQuantity> quantities;

  bool operator==(const Diagnostics&) const = default;
};

// What a strategy learned. Only `model` is required.
struct Estimate {
  Model model;
  // Empty for a strategy without probabilities; otherwise see `unlisted_probability`.
  std::optional<std::vector<EdgeBelief>> edges;
  std::vector<AgentBelief> agents;  // None, or one for each agent.
  std::optional<Noise> noise;
  std::vector<Model> samples;  // Equally plausible models, from which forecasts get their bands.
  std::vector<Trace> traces;
  std::vector<Warning> warnings;
  bool finished = true;  // False where an interrupt or the time budget cut the search short.
  // The mean probability of the possible pairs that `edges` leaves out.
  double unlisted_probability = 0;
  std::optional<InfluenceVerdict> influence;
  std::vector<DisturbanceBelief> disturbances;
  // Shares of the squared moves, which sum to 1: "neighbours", "anchor" for what a rule does
  // without neighbours, the name of each kind of disturbance, and "noise".
  ByName<double> movement;
  std::optional<RecordModel> record;
  ByName<PopulationBelief> population;
  std::optional<Diagnostics> diagnostics;
  // Where direction was learned: the expected share of the linked pairs that are linked both ways.
  std::optional<double> mutual_share;

  bool operator==(const Estimate&) const = default;
};

// The fairest rival of a network: the same model, with its disturbances, refitted without any edge.
struct NoNetworkBaseline {
  double error = 0;
  std::optional<Range> gain;  // A 90% interval for this error less the model's.

  bool operator==(const NoNetworkBaseline&) const = default;
};

// The share of the states that were forecast rightly.
struct HeldOutAccuracy {
  double model = 0;
  double nobody_moves = 0;

  bool operator==(const HeldOutAccuracy&) const = default;
};

// One-step errors on transitions that the learner did not see. They are root mean squares or, for
// discrete states, mean log losses in nats.
struct HeldOutForecast {
  int transitions = 0;  // Counted for each agent.
  double model = 0;
  double nobody_moves = 0;
  double towards_mean = 0;
  std::optional<NoNetworkBaseline> no_network;
  std::optional<HeldOutAccuracy> accuracy;  // Given just where the errors are log losses.

  // The two naive ones. A model that rightly has no edge cannot beat `no_network`.
  bool beats_baselines() const { return model < nobody_moves && model < towards_mean; }
  bool operator==(const HeldOutForecast&) const = default;
};

}  // namespace opinfer
