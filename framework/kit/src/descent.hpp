#pragma once

#include <span>
#include <vector>

#include "opinfer/kit/equation.hpp"

namespace opinfer::kit {

// The squared one-step errors of one agent, as a function of its values.
struct Objective {
  const Declaration& declaration;
  const detail::Equation& equation;
  std::span<const Neighbour> neighbours;
  std::span<const Transition> transitions;
  double rounding = 0;  // An error that cannot be bettered.

  // The root mean square error; unlimited where the equation gives no number.
  double rms(std::span<const double> values) const;
};

struct Effort {
  int iterations = 0;    // On the parameters. With none, only the weights move.
  double tolerance = 0;  // A step that gains less than this share is the last.
};

// Moves `values` to a local minimum and returns its root mean square error.
double descend(const Objective& objective, std::vector<double>& values, Effort effort);

}  // namespace opinfer::kit
