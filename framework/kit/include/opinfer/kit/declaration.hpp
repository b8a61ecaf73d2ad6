#pragma once

#include <memory>
#include <string>
#include <vector>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/plugin.hpp"

namespace opinfer::kit {

// So that `using namespace opinfer::kit` is all that a rule needs.
using opinfer::InputError, opinfer::kUnlimited, opinfer::NegativeEdges, opinfer::Options,
    opinfer::Situation, opinfer::Distribution, opinfer::Opinions, opinfer::ParameterShape,
    opinfer::Schedule, opinfer::is_missing;

// A number that is learned, or an array of them.
struct Parameter {
  std::string name;
  Range range;  // All that is allowed, and all that the learner knows. An end may be kUnlimited.
  Range draw;   // Where simulated agents get theirs; `range` if left out.
  std::string help;
  bool shared = false;  // Whether all agents have one value, and not each its own.
  ParameterShape shape = ParameterShape::kNumber;
  // In a linear rule: it enters the features, and is no coefficient. Shared ones and arrays do.
  bool nonlinear = false;
  // A simulated matrix gets its diagonal from `draw`, and beside it what makes each row sum to 1.
  bool stochastic = false;
};

enum class Weights {
  kShares,    // Each neighbour and the agent itself have a weight of 0 or more; these sum to 1.
  kFree,      // Each neighbour has a weight of 0 or more.
  kNone,      // Neighbours all count alike.
  kRelative,  // The weights of the neighbours who are present sum to 1.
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
  Range weight_draw;              // Where simulated weights come from, if not the usual range.

  Opinions opinions = Opinions::kNumbers;   // States need add_chance_rule.
  int depth = 0;                            // How many steps it looks back.
  int inputs = 0;                           // How many recorded inputs it needs,
  int traits = 0;                           // and how many traits.
  bool topics = false;                      // Whether it needs several topics.
  Schedule schedule = Schedule::kTogether;  // Of a generated group, unless the user sets another.
};

namespace detail {

// Throws InputError where the declaration makes no sense.
RuleInfo info_of(const Declaration& declaration, bool by_likelihood = false);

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
