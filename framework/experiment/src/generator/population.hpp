#pragma once

#include <vector>

#include "graphs.hpp"

namespace opinfer::generate {

// A signed graph, and a rule for each agent that suits its signs.
struct Population {
  Graph graph;
  std::vector<const LoadedRule*> rules;  // They point into the RuleSet.
};

// Throws InputError.
Population draw_population(const GeneratorOptions& options, const RuleSet& rules, int agents,
                           Random& random);

}  // namespace opinfer::generate
