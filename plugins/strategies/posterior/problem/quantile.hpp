#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "opinfer/core/panel.hpp"

namespace opinfer::posterior {

// Of the values that are not missing, by interpolation between the two nearest; 0 without any.
inline double quantile_of(std::vector<double> values, double share) {
  std::erase_if(values, is_missing);
  if (values.empty()) return 0;
  const double place = share * (values.size() - 1);
  const auto below = values.begin() + static_cast<int>(place);
  std::nth_element(values.begin(), below, values.end());
  if (place == std::floor(place)) return *below;
  return std::lerp(*below, *std::min_element(below + 1, values.end()), place - std::floor(place));
}

inline double median_of(std::vector<double> values) { return quantile_of(std::move(values), 0.5); }

}  // namespace opinfer::posterior
