#pragma once

#include "opinfer/core/panel.hpp"

namespace opinfer::posterior {

// The data's own yardsticks. Every prior and tolerance is stated in them, so that neither a shift
// nor a change of units changes the result.
struct DataScale {
  double spread = 1;      // The standard deviation of the opening opinions, in the data's units.
  double resolution = 0;  // The step to which opinions were rounded, in spreads.
  bool has_ties =
      false;  // Whether many open with the same opinion, as people with round numbers do.
};

DataScale measure_scale(const Panel& panel);
double opening_spread(const Panel& panel);

// The coarsest rounding that the values show: to a grid, to decimals, to significant digits or to
// single precision. Failing those, it is that of a double.
double resolution_of(std::vector<double> values);

}  // namespace opinfer::posterior
