#include "view.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "draw/words.hpp"
#include "opinfer/core/panel.hpp"

namespace opinfer::report {

SuiteView::SuiteView(const SuiteResults& results)
    : results_(results), summary_(summarise(results)) {
  for (const RunRow& row : results.rows) {
    if (row.status != RunStatus::kFailed) runs_[{row.point, row.strategy}].push_back(&row);
  }
}

std::string SuiteView::setting_label(int setting) const {
  const auto last_part = [](const std::string& path) { return path.substr(path.rfind('.') + 1); };
  const std::string& path = results_.swept[setting];
  const bool ambiguous = std::ranges::count(results_.swept, last_part(path), last_part) > 1;
  std::string words = spaced(ambiguous ? path : path.substr(path.find('.') + 1));
  std::ranges::replace(words, '.', ' ');
  return words;
}

std::string SuiteView::point_label(int point, int left_out) const {
  const std::vector<std::string>& values = results_.points[point];
  const bool has_cases = !results_.swept.empty() && results_.swept[0] == "case";
  // A case's name stands for all that does not vary within it.
  const auto varies = [&](int setting) {
    return std::ranges::any_of(results_.points, [&](const std::vector<std::string>& other) {
      return (!has_cases || other[0] == values[0]) && other[setting] != values[setting];
    });
  };
  std::vector<std::string> parts;
  for (int k = 0; k < results_.swept.size(); ++k) {
    if (k == left_out) continue;
    if (has_cases && k == 0) parts.push_back(spaced(values[k]));
    if (varies(k)) parts.push_back(fmt::format("{} = {}", setting_label(k), values[k]));
  }
  return joined(parts);
}

Style SuiteView::style(std::string_view strategy) const {
  const std::vector<std::string>& all = results_.strategies;
  return style_of(static_cast<int>(std::ranges::find(all, strategy) - all.begin()));
}

std::vector<LegendEntry> SuiteView::legend(const std::vector<std::string>& strategies) const {
  std::vector<LegendEntry> entries(strategies.size());
  for (int k = 0; k < entries.size(); ++k) entries[k] = {strategies[k], style(strategies[k])};
  return entries;
}

std::vector<double> SuiteView::values(int point, const std::string& strategy,
                                      std::string_view metric) const {
  std::vector<double> by_repeat(results_.repeats, kMissing);
  const auto runs = runs_.find({point, strategy});
  if (runs == runs_.end()) return by_repeat;
  for (const RunRow* row : runs->second) {
    const auto found = row->scores.metrics.find(metric);
    if (found != row->scores.metrics.end()) by_repeat.at(row->repeat) = found->second;
  }
  return by_repeat;
}

Statistic SuiteView::statistic(int point, const std::string& strategy,
                               std::string_view metric) const {
  const std::vector<double> finite = sorted_finite(values(point, strategy, metric));
  return finite.empty() ? Statistic{} : statistic_of(finite);
}

std::vector<std::string> SuiteView::having(std::string_view metric,
                                           std::vector<std::string> strategies) const {
  std::erase_if(strategies, [&](const std::string& strategy) {
    return std::ranges::none_of(summary_.groups, [&](const GroupSummary& group) {
      return group.strategy == strategy && group.metrics.contains(metric);
    });
  });
  return strategies;
}

std::string metric_label(std::string_view name) {
  static const std::map<std::string_view, std::string_view> kLabels = {
      {metric::kTpr, "TPR"},
      {metric::kFpr, "FPR"},
      {metric::kF1, "edge F1"},
      {metric::kAuc, "edge AUC"},
      {metric::kPredictionRmse, "prediction RMSE"},
      {metric::kHeldOutRmse, "held-out RMSE"},
      {metric::kNoNetworkRmse, "no network RMSE"},
      {metric::kHeldOutLogLoss, "held-out log loss"},
      {metric::kHeldOutAccuracy, "held-out accuracy"},
      {metric::kInfluencePValue, "p-value"},
      {metric::kNobodyMovesRmse, "nobody moves RMSE"},
      {metric::kTowardsMeanRmse, "towards the mean RMSE"}};
  const auto found = kLabels.find(name);
  return found == kLabels.end() ? spaced(name) : std::string(found->second);
}

}  // namespace opinfer::report
