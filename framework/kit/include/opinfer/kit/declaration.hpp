#pragma once

#include <memory>
#include <string>
#include <vector>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace opinfer::kit {

// So that `using namespace opinfer::kit` is all that a rule needs.
using opinfer::InputError, opinfer::kUnlimited, opinfer::NegativeEdges, opinfer::Options,
    opinfer::Situation;

// A number that each agent has for itself.
struct Parameter {
  std::string name;
  Range range;  // All that is allowed, and all that the learner knows. An end may be kUnlimited.
  Range draw;   // Where simulated agents get theirs; `range` if left out.
  std::string help;
};

enum class Weights {
  kShares,  // Each neighbour and the agent itself have a weight of 0 or more; these sum to 1.
  kFree,    // Each neighbour has a weight of 0 or more.
  kNone,    // Neighbours all count alike.
};

// All that there is to say about a rule beside its equation.
struct Declaration {
  std::string name;
  std::string summary;
  std::vector<Parameter> parameters;
  Weights weights = Weights::kShares;
  NegativeEdges negative_edges = NegativeEdges::kNever;
  // The same for all agents. The rule's constructor gets their values as `const Options&`.
  std::vector<OptionSpec> options;
  bool default_candidate = true;  // Whether it competes when the user names no rules.
  int complexity = 100;           // Of two rules that fit equally, the lower number wins.
};

namespace detail {

// Throws InputError where the declaration makes no sense.
RuleInfo info_of(const Declaration& declaration);

template <typename Authored>
Authored construct([[maybe_unused]] const Options& options) {
  if constexpr (std::is_constructible_v<Authored, const Options&>) {
    return Authored(options);
  } else {
    return Authored{};
  }
}

}  // namespace detail
}  // namespace opinfer::kit
