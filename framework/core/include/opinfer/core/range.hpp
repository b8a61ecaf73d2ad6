#pragma once

#include <limits>

namespace opinfer {

inline constexpr double kUnlimited = std::numeric_limits<double>::infinity();

// A closed interval; either end may be unlimited.
struct Range {
  double low = -kUnlimited;
  double high = kUnlimited;

  bool contains(double value) const { return low <= value && value <= high; }
  bool operator==(const Range&) const = default;
};

}  // namespace opinfer
