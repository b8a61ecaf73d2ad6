#include "replication.hpp"

#include <algorithm>
#include <boost/math/distributions/chi_squared.hpp>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>

namespace opinfer::study {
namespace {

double variance_of(const Replicated& estimate) {
  double sum = 0;
  for (const auto& [group, deviation] : estimate.deviations) sum += deviation * deviation;
  return sum;
}

Measure student_measure(double estimate, double variance, double degrees_of_freedom) {
  const boost::math::students_t law(degrees_of_freedom);
  const double error = std::sqrt(variance);
  const double reach = error * quantile(law, 1 - kTail);
  Measure measure{estimate, Range{estimate - reach, estimate + reach}};
  if (error > 0) measure.p_value = 2 * cdf(law, -std::abs(estimate) / error);
  return measure;
}

Measure measure_of(const Replicated& one) {
  if (one.deviations.empty()) return {one.estimate};
  return student_measure(one.estimate, variance_of(one), one.deviations.size() - 1.0);
}

// A group that met both conditions is its own control. Between separate groups the degrees of
// freedom are Welch's, (v₁ + v₂)² / (v₁² / f₁ + v₂² / f₂).
Measure difference_of(const Replicated& first, const Replicated& second) {
  Replicated gap{first.estimate - second.estimate, first.deviations};
  if (first.deviations.empty() || second.deviations.empty()) return {gap.estimate};
  for (const auto& [group, deviation] : second.deviations) gap.deviations[group] -= deviation;
  const double f1 = first.deviations.size() - 1.0;
  const double f2 = second.deviations.size() - 1.0;
  const double variance = variance_of(gap);
  const bool separate = gap.deviations.size() == first.deviations.size() + second.deviations.size();
  if (!separate || variance == 0) return student_measure(gap.estimate, variance, std::min(f1, f2));
  const double share = variance_of(first) / variance;
  return student_measure(gap.estimate, variance,
                         1 / (share * share / f1 + (1 - share) * (1 - share) / f2));
}

}  // namespace

// With θ₍g₎ the estimate without group g, the variance is (G - 1) / G Σ (θ₍g₎ - mean θ₍·₎)².
// See Efron and Tibshirani (1993), chapter 11.
std::optional<Replicated> jackknife(const std::set<std::string>& groups,
                                    const Estimator& estimator) {
  Replicated result{estimator(nullptr)};
  if (!std::isfinite(result.estimate)) return std::nullopt;
  const double count = groups.size();
  double mean = 0;
  for (const std::string& group : groups) {
    mean += (result.deviations[group] = estimator(&group)) / count;
  }
  for (auto& [group, deviation] : result.deviations) {
    deviation = (mean - deviation) * std::sqrt((count - 1) / count);
  }
  if (count < 2 || !std::isfinite(mean)) result.deviations.clear();
  return result;
}

std::optional<Replicated> mean_over_groups(const ByName<double>& values) {
  std::set<std::string> groups;
  double sum = 0;
  for (const auto& [group, value] : values) {
    groups.insert(group);
    sum += value;
  }
  const double count = values.size();
  return jackknife(groups, [&](const std::string* without) {
    return without == nullptr ? sum / count : (sum - values.at(*without)) / (count - 1);
  });
}

void set_measure(StoredStudy& study, std::optional<Measure> Measures::*measure,
                 const ByName<std::optional<Replicated>>& estimates) {
  for (ConditionResult& condition : study.conditions) {
    const std::optional<Replicated>& own = estimates.at(condition.name);
    if (own) condition.measures.*measure = measure_of(*own);
  }
  for (ConditionDifference& difference : study.differences) {
    const std::optional<Replicated>& first = estimates.at(difference.first);
    const std::optional<Replicated>& second = estimates.at(difference.second);
    if (first && second) difference.measures.*measure = difference_of(*first, *second);
  }
}

double chi_squared_tail(double value, double degrees_of_freedom) {
  return cdf(complement(boost::math::chi_squared(degrees_of_freedom), value));
}

}  // namespace opinfer::study
