#include <algorithm>

#include "draw/words.hpp"
#include "opinfer/io/csv.hpp"
#include "view.hpp"

namespace opinfer::report {
namespace {

// A setting's values, in the order in which they first appear.
std::vector<std::string> values_of_setting(const SuiteResults& results, int setting) {
  std::vector<std::string> values;
  for (const auto& point : results.points) {
    if (std::ranges::find(values, point[setting]) == values.end()) values.push_back(point[setting]);
  }
  return values;
}

// Empty unless all are numbers.
std::vector<double> as_numbers(const std::vector<std::string>& texts) {
  std::vector<double> numbers;
  for (const std::string& text : texts) {
    const std::optional<double> number = parse_number(text);
    if (!number) return {};
    numbers.push_back(*number);
  }
  return numbers;
}

// The ticks are the swept values themselves. Values that would crowd together, as 0, 0.001 and 0.1
// do on either scale, are set out evenly instead.
Axis setting_axis(const std::string& label, std::vector<std::string> texts) {
  const std::vector<double> sorted = sorted_finite(as_numbers(texts));
  if (sorted.size() > 1) {
    const bool geometric = sorted.front() > 0 && sorted.back() >= 8 * sorted.front();
    Axis axis =
        geometric ? log_axis(label + ", log scale", sorted, 30) : linear_axis(label, sorted);
    if (sorted.size() > 8) return axis;
    axis.ticks.clear();
    for (const double value : sorted) axis.ticks.push_back({value, rounded(value)});
    const auto crowded = [&](double a, double b) { return axis.share(b) - axis.share(a) < 0.08; };
    if (std::ranges::adjacent_find(sorted, crowded) == sorted.end()) return axis;
  }
  for (std::string& text : texts) text = shortened(text, 30);
  return category_axis(label, texts);
}

// For a sweep that is a list of cases, and not every combination of its settings.
SweepLayout case_layout(const SuiteView& suite) {
  SweepLayout layout{.facets = {{}}};
  std::vector<std::string> labels;
  for (int point = 0; point < suite.points(); ++point) {
    labels.push_back(shortened(suite.point_label(point), 48));
    layout.facets[0].points.emplace_back(point, point);
  }
  layout.axis = category_axis("", labels);
  return layout;
}

}  // namespace

SweepLayout sweep_layout(const SuiteView& suite) {
  const SuiteResults& results = suite.results();
  int main = 0;
  std::vector<std::string> main_values;
  double combinations = 1;
  for (int setting = 0; setting < results.swept.size(); ++setting) {
    const std::vector<std::string> values = values_of_setting(results, setting);
    combinations *= values.size();
    const auto merit = [](const auto& texts) {
      return std::pair(as_numbers(texts).size() > 1, texts.size());
    };
    if (merit(values) <= merit(main_values)) continue;
    main = setting;
    main_values = values;
  }
  if (results.swept.empty() || combinations != suite.points()) return case_layout(suite);

  SweepLayout layout{setting_axis(suite.setting_label(main), main_values)};
  const std::vector<double> numbers = as_numbers(main_values);
  for (int point = 0; point < suite.points(); ++point) {
    const std::vector<std::string>& values = results.points[point];
    const std::string title = suite.point_label(point, main);
    auto facet = std::ranges::find(layout.facets, title, &SweepLayout::Facet::title);
    if (facet == layout.facets.end()) facet = layout.facets.insert(facet, {title});
    const auto index = std::ranges::find(main_values, values[main]) - main_values.begin();
    facet->points.emplace_back(layout.axis.categorical ? index : numbers[index], point);
  }
  for (SweepLayout::Facet& facet : layout.facets) std::ranges::sort(facet.points);
  return layout;
}

}  // namespace opinfer::report
