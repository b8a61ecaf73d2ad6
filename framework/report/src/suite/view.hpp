#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "draw/plot.hpp"
#include "opinfer/experiment/summary.hpp"

namespace opinfer::report {

// A suite's results, by point of the sweep and strategy.
class SuiteView {
 public:
  explicit SuiteView(const SuiteResults& results);

  const SuiteResults& results() const { return results_; }
  const SuiteSummary& summary() const { return summary_; }
  int points() const { return static_cast<int>(results_.points.size()); }

  // "steps = 10, agents = 20", without the setting `left_out`; empty where nothing is swept.
  std::string point_label(int point, int left_out = -1) const;
  std::string setting_label(int setting) const;
  Style style(std::string_view strategy) const;
  std::vector<LegendEntry> legend(const std::vector<std::string>& strategies) const;

  // One for each repeat; missing where the run failed or has no such metric.
  std::vector<double> values(int point, const std::string& strategy, std::string_view metric) const;
  // Its count is 0 where there are no values.
  Statistic statistic(int point, const std::string& strategy, std::string_view metric) const;
  // Those of `strategies` that have the metric at some point.
  std::vector<std::string> having(std::string_view metric,
                                  std::vector<std::string> strategies) const;

 private:
  const SuiteResults& results_;
  SuiteSummary summary_;
  std::map<std::pair<int, std::string>, std::vector<const RunRow*>> runs_;
};

// The points of a sweep as places along an axis. Further swept settings give further panels.
struct SweepLayout {
  struct Facet {
    std::string title;
    std::vector<std::pair<double, int>> points;  // Place and point, by rising place.
  };

  Axis axis;
  std::vector<Facet> facets;
};

SweepLayout sweep_layout(const SuiteView& suite);

// "prediction_rmse" becomes "prediction RMSE".
std::string metric_label(std::string_view metric);

}  // namespace opinfer::report
