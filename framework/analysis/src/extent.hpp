#pragma once

#include <algorithm>
#include <cmath>

#include "opinfer/analysis/scenario.hpp"

namespace opinfer {

// A length against which opinions count as close or far, whatever their units and origin.
inline double extent_of(const ScenarioDynamics& dynamics) {
  double low = kUnlimited;
  double high = -kUnlimited;
  for (int i = 0; i < dynamics.start().size(); ++i) {
    if (is_missing(dynamics.start()[i])) continue;
    low = std::min({low, dynamics.start()[i], dynamics.anchors()[i]});
    high = std::max({high, dynamics.start()[i], dynamics.anchors()[i]});
  }
  // Where all agree, only the size of the numbers is left, and it sets the rounding error.
  const double extent = std::max(high - low, 1e-3 * std::max(std::abs(low), std::abs(high)));
  return extent > 0 ? extent : 1;
}

// The largest difference of any agent who is present in both.
inline double largest_difference(const State& one, const State& other) {
  double largest = 0;
  for (int i = 0; i < one.size(); ++i) largest = std::fmax(largest, std::abs(one[i] - other[i]));
  return largest;
}

}  // namespace opinfer
