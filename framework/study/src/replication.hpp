#pragma once

#include <functional>
#include <optional>
#include <set>
#include <vector>

#include "opinfer/io/stored_study.hpp"

// Intervals with the group as the unit of replication.
namespace opinfer::study {

inline constexpr double kTail = 0.05;  // Beyond either end of an interval.

// An estimate, and how it hangs on each group. The squares of the deviations sum to its variance.
struct Replicated {
  double estimate = 0;
  ByName<double> deviations;  // By group. Empty where some group cannot be spared.
};

// Gives the estimate without one group, or with all for a null pointer; NaN where there is none.
using Estimator = std::function<double(const std::string* without)>;

std::optional<Replicated> jackknife(const std::set<std::string>& groups,
                                    const Estimator& estimator);

// The mean of one value for each group.
std::optional<Replicated> mean_over_groups(const ByName<double>& values);

// Sets one measure in all conditions and differences. `estimates` is by condition.
void set_measure(StoredStudy& study, std::optional<Measure> Measures::*measure,
                 const ByName<std::optional<Replicated>>& estimates);

// The chance that a chi-squared variable exceeds `value`.
double chi_squared_tail(double value, double degrees_of_freedom);

}  // namespace opinfer::study
