#pragma once

#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/range.hpp"
#include "opinfer/experiment/results.hpp"

namespace opinfer {

struct Statistic {
  int count = 0;
  double mean = 0;
  double median = 0;
  std::optional<Range> interval;  // Student's 95% interval for the mean; it needs two values.
};

// One strategy at one point of the sweep, over the repeats that did not fail.
struct GroupSummary {
  int point = 0;
  std::string strategy;
  int runs = 0;
  int failed = 0;
  ByName<Statistic> metrics;
  std::optional<Calibration> calibration;  // Pooled over the runs.
};

// Two strategies on the same instances.
struct PairedComparison {
  int point = 0;
  std::string metric;
  std::string first;
  std::string second;
  Statistic difference;  // first - second
  int first_higher = 0;  // On how many instances; the rest are ties.
  int second_higher = 0;
  std::optional<double> p_value;  // Of the two-sided paired t-test, not corrected for multiplicity.
};

struct SuiteSummary {
  std::vector<GroupSummary> groups;  // By point, then in the order of the strategies.
  // Every pair of strategies on F1, rule accuracy, prediction error and held-out error.
  std::vector<PairedComparison> comparisons;
};

Statistic statistic_of(std::vector<double> values);

SuiteSummary summarise(const SuiteResults& results);

}  // namespace opinfer
