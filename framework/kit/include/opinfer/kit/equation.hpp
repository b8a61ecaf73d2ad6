#pragma once

#include <memory>
#include <span>

#include "opinfer/kit/declaration.hpp"

namespace opinfer::kit::detail {

// An author's update equation without its templates. Only doubles pass through here, so a plugin
// may be compiled for another instruction set than the kit.
class Equation {
 public:
  virtual ~Equation() = default;

  // Writes x_i(t + 1) for each transition. `values` holds the parameters, then under weights one
  // for each neighbour, then under Weights::kShares the agent's own. Unless it is empty, `jacobian`
  // gets the derivatives by `values`, a row for each transition.
  virtual void evaluate(const Declaration& declaration, std::span<const Neighbour> neighbours,
                        std::span<const double> values, std::span<const Transition> transitions,
                        std::span<double> next, std::span<double> jacobian) const = 0;
};

// The declaration's own options, and those of the general learner.
RuleInfo equation_info(const Declaration& declaration);

std::unique_ptr<Rule> equation_rule(Declaration declaration, std::unique_ptr<Equation> equation,
                                    const Options& options);

}  // namespace opinfer::kit::detail
