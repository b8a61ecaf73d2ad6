#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/network.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/core/range.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer {

// What moves generated agents beside their rules. Each agent draws its coefficient uniformly from a
// range, and 0..0 leaves the term out. See Disturbance::Kind.
struct DisturbanceOptions {
  Range momentum{0, 0};
  Range trend{0, 0};
  Range own_level{0, 0};
  Range settling{0, 0};
  Range source{0, 0};
  int sources = 1;
  double source_step = 0;  // The standard deviation of a source's move; 0 for a fixed one.
  double shock = 0;        // Its standard deviation.
  Range shock_reach{0.5, 1.5};
  Range group_mean{0, 0};

  int signals = 0;     // Inputs that all share, drawn at each time as an initial opinion is.
  int treatments = 0;  // Inputs that are 0 or 1, by the toss of a coin for each agent and time.
  Range input_effect{0.05, 0.15};
  int input_lead = 0;
};

// The defaults give the paper's set-up.
struct GeneratorOptions {
  std::optional<int> agents;  // 20, or as many as `network` has.
  int steps = 20;
  int trajectories = 1;

  std::string graph = "erdos_renyi";  // One of graph_families().
  std::optional<Network> network;     // Takes the place of `graph`; its signs are kept.
  // Two ways to set the density of positive links.
  std::optional<double> edge_probability;
  std::optional<double> degree;
  double rewiring = 0.1;
  int blocks = 2;
  double mixing = 0.1;
  double one_way = 0;
  // Of a link between two agents whose rules take negative edges. A given `network` gets new
  // negative links only where this is set.
  std::optional<double> negative_probability;

  ByName<double> shares;         // By rule, relative. Empty means equal shares.
  ByName<ByName<Range>> ranges;  // By rule, then by the name of a DrawSpec.
  Range initial = {-1, 1};

  double process_noise = 0;
  double observation_noise = 0;
  std::optional<int> decimals;
  double missing = 0;

  bool independent = false;  // Whether the group has no edge at all.
  int hidden = 0;            // Agents who are not recorded. They come on top of `agents`.
  DisturbanceOptions disturbances;
  std::optional<int> answer_levels;  // Evenly spaced over `initial`.
  double heaping = 0;                // The chance that an answer is a multiple of `heap`.
  double heap = 0.5;
  double unchanged = 0;  // The chance that an answer repeats the last one.

  std::optional<int> states;  // Under rules for states; 2.
  std::optional<int> topics;  // 1, or 3 where a rule needs several.
  int traits = 0;             // Each is uniform from 0 to 1. A rule that needs more gets them.
  std::optional<Schedule> schedule;  // That of the rules.
};

struct Instance {
  Model model;
  Panel panel;              // As observed: with noise, rounding and missing values.
  std::vector<int> hidden;  // Rising. All the opinions of these agents are missing.
};

const std::vector<std::string>& graph_families();

// Draws a model whose agents follow `rules`, and observes it. A drawn graph is connected, an agent
// has negative edges only if its rule takes them and has one if its rule needs one, and every rule
// admits its agents. The model and the initial opinions of a seed do not depend on the number of
// steps or trajectories, nor on the noise. Throws InputError where the options cannot be met.
Instance generate_instance(const GeneratorOptions& options, const RuleSet& rules,
                           std::uint64_t seed);

}  // namespace opinfer
