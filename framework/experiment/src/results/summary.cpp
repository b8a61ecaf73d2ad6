#include "opinfer/experiment/summary.hpp"

#include <algorithm>
#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <map>
#include <numeric>

namespace opinfer {
namespace {

using RowsByRepeat = std::map<int, const RunRow*>;

constexpr std::array kComparedMetrics = {metric::kF1, metric::kRuleAccuracy,
                                         metric::kPredictionRmse, metric::kHeldOutRmse,
                                         metric::kHeldOutLogLoss};

double t_quantile_95(int count) { return quantile(boost::math::students_t(count - 1), 0.975); }

std::optional<double> paired_p_value(const Statistic& difference) {
  if (!difference.interval) return std::nullopt;
  const double standard_error =
      (difference.interval->high - difference.mean) / t_quantile_95(difference.count);
  const double t = std::abs(difference.mean) / standard_error;
  if (!std::isfinite(t)) return difference.mean == 0 ? 1 : 0;
  return 2 * cdf(boost::math::students_t(difference.count - 1), -t);
}

GroupSummary summarise_group(int point, const std::string& strategy, const RowsByRepeat& rows) {
  GroupSummary group{.point = point, .strategy = strategy, .runs = static_cast<int>(rows.size())};
  ByName<std::vector<double>> values;
  for (const auto& [repeat, row] : rows) {
    if (row->status == RunStatus::kFailed) {
      ++group.failed;
      continue;
    }
    for (const auto& [name, value] : row->scores.metrics) values[name].push_back(value);
    if (row->scores.calibration) {
      if (!group.calibration) group.calibration.emplace();
      *group.calibration += *row->scores.calibration;
    }
  }
  for (auto& [name, sample] : values) group.metrics[name] = statistic_of(std::move(sample));
  return group;
}

std::vector<double> paired_differences(const RowsByRepeat& first, const RowsByRepeat& second,
                                       std::string_view name) {
  std::vector<double> differences;
  for (const auto& [repeat, row] : first) {
    const auto partner = second.find(repeat);
    if (partner == second.end()) continue;
    const ByName<double>& ours = row->scores.metrics;
    const ByName<double>& theirs = partner->second->scores.metrics;
    if (ours.contains(name) && theirs.contains(name)) {
      differences.push_back(ours.find(name)->second - theirs.find(name)->second);
    }
  }
  return differences;
}

void add_comparisons(PairedComparison comparison, const ByName<RowsByRepeat>& rows,
                     SuiteSummary& summary) {
  for (const std::string_view name : kComparedMetrics) {
    const std::vector<double> differences =
        paired_differences(rows.at(comparison.first), rows.at(comparison.second), name);
    if (differences.empty()) continue;
    comparison.metric = name;
    comparison.difference = statistic_of(differences);
    comparison.first_higher = std::ranges::count_if(differences, [](double d) { return d > 0; });
    comparison.second_higher = std::ranges::count_if(differences, [](double d) { return d < 0; });
    comparison.p_value = paired_p_value(comparison.difference);
    summary.comparisons.push_back(comparison);
  }
}

}  // namespace

Statistic statistic_of(std::vector<double> values) {
  const int count = values.size();
  if (count == 0) return {};
  std::sort(values.begin(), values.end());
  Statistic statistic{.count = count,
                      .mean = std::accumulate(values.begin(), values.end(), 0.0) / count,
                      .median = std::midpoint(values[(count - 1) / 2], values[count / 2])};
  if (count < 2) return statistic;
  double squares = 0;
  for (const double value : values) squares += std::pow(value - statistic.mean, 2);
  const double margin = t_quantile_95(count) * std::sqrt(squares / (count - 1) / count);
  if (std::isfinite(margin))
    statistic.interval = {statistic.mean - margin, statistic.mean + margin};
  return statistic;
}

SuiteSummary summarise(const SuiteResults& results) {
  std::map<int, ByName<RowsByRepeat>> by_point;
  for (const RunRow& row : results.rows) by_point[row.point][row.strategy][row.repeat] = &row;

  SuiteSummary summary;
  for (const auto& [point, rows] : by_point) {
    std::vector<std::string> earlier;
    for (const std::string& strategy : results.strategies) {
      if (!rows.contains(strategy)) continue;
      summary.groups.push_back(summarise_group(point, strategy, rows.at(strategy)));
      for (const std::string& other : earlier) {
        add_comparisons({.point = point, .first = strategy, .second = other}, rows, summary);
      }
      earlier.push_back(strategy);
    }
  }
  return summary;
}

}  // namespace opinfer
