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
};

struct Instance {
  Model model;
  Panel panel;  // As observed: with noise, rounding and missing values.
};

const std::vector<std::string>& graph_families();

// Draws a model whose agents follow `rules`, and observes it. A drawn graph is connected, an agent
// has negative edges only if its rule takes them and has one if its rule needs one, and every rule
// admits its agents. The model and the initial opinions of a seed do not depend on the number of
// steps or trajectories, nor on the noise. Throws InputError where the options cannot be met.
Instance generate_instance(const GeneratorOptions& options, const RuleSet& rules,
                           std::uint64_t seed);

}  // namespace opinfer
