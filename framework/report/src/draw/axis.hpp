#pragma once

#include <string>
#include <vector>

#include "opinfer/core/range.hpp"

namespace opinfer::report {

struct Tick {
  double value = 0;
  std::string label;
};

struct Axis {
  std::string label;
  Range range{0, 1};
  std::vector<Tick> ticks;
  bool logarithmic = false;
  bool categorical = false;

  // 0 at the low end and 1 at the high end. What lies beyond an end is put on it.
  double share(double value) const;
};

// Covers the finite values, with about `ticks` round ticks.
Axis linear_axis(const std::string& label, const std::vector<double>& values, int ticks = 5);

// For shares and probabilities.
Axis unit_axis(const std::string& label);

// Covers the positive values, but spans at most `decades`.
Axis log_axis(const std::string& label, const std::vector<double>& values, int decades = 6);

// For errors: linear from 0, unless a few large values would flatten the others.
Axis error_axis(const std::string& label, const std::vector<double>& values);

// Item k lies at k.
Axis category_axis(const std::string& label, const std::vector<std::string>& items);

// The same for a y axis that is read from the top: item k lies at -k.
Axis list_axis(const std::vector<std::string>& items);

// Steps 0 to count - 1, under the data's own labels where it has some.
Axis time_axis(const std::vector<std::string>& times, int count, double width);

// The finite values, rising.
std::vector<double> sorted_finite(std::vector<double> values);
// Interpolates; missing where there are no values.
double quantile(const std::vector<double>& sorted, double share);

}  // namespace opinfer::report
