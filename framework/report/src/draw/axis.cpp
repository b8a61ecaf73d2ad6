#include "axis.hpp"

#include <algorithm>
#include <cmath>

#include "opinfer/core/panel.hpp"
#include "words.hpp"

namespace opinfer::report {
namespace {

constexpr double kAxisPadding = 0.04;  // Keeps marks off the frame.

// The nearest of 1, 2, 5, 10, 20, ...
double round_step(double rough) {
  const double decade = std::pow(10, std::floor(std::log10(rough)));
  const double lead = rough / decade;
  return decade * (lead < 1.5 ? 1 : lead < 3.2 ? 2 : lead < 7.1 ? 5 : 10);
}

}  // namespace

double Axis::share(double value) const {
  value = std::clamp(value, range.low, range.high);
  if (logarithmic) return std::log(value / range.low) / std::log(range.high / range.low);
  return (value - range.low) / (range.high - range.low);
}

Axis linear_axis(const std::string& label, const std::vector<double>& values, int ticks) {
  constexpr double kLargest = 1e300;
  double low = kUnlimited;
  double high = -kUnlimited;
  for (const double value : values) {
    if (!(std::abs(value) < kLargest)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > high) low = high = 0;
  // Values that differ by rounding alone are one value.
  if (high - low <= 1e-9 * std::abs(high) + 1 / kLargest) {
    const double room = std::abs(high) > 1 / kLargest ? std::abs(high) / 2 : 1;
    low -= room;
    high += room;
  }
  const double padding = kAxisPadding * (high - low);
  Axis axis{label, {low - padding, high + padding}};
  const double step = round_step((high - low) / ticks);
  for (auto k = std::llround(std::ceil(axis.range.low / step)); k * step <= axis.range.high; ++k) {
    axis.ticks.push_back({k * step, rounded(k * step, step)});
  }
  return axis;
}

Axis unit_axis(const std::string& label) { return linear_axis(label, {0, 1}); }

Axis log_axis(const std::string& label, const std::vector<double>& values, int decades) {
  const std::vector<double> sorted = sorted_finite(values);
  const auto positive = std::ranges::upper_bound(sorted, 1e-300);
  if (positive == sorted.end()) return linear_axis(label, values);
  const double high = std::log10(std::min(sorted.back(), 1e280));
  const bool cut_off = positive != sorted.begin() || std::log10(*positive) < high - decades;
  const double least = std::max(std::log10(*positive), high - decades);
  const double low = cut_off ? std::floor(least) : least;
  const double padding = std::max(kAxisPadding * (high - low), high - low < 0.5 ? 0.3 : 0);

  Axis axis{.label = label,
            .range = {std::pow(10, cut_off ? low : low - padding), std::pow(10, high + padding)},
            .logarithmic = true};
  const int stride = 1 + static_cast<int>(high - low) / 6;
  for (int power = static_cast<int>(std::floor(low - padding)); power <= high + padding; ++power) {
    for (const int lead : {1, 2, 5}) {
      const double value = lead * std::pow(10, power);
      if (!axis.range.contains(value) || (lead > 1 && high - low > 1.8)) continue;
      if (cut_off && axis.ticks.empty()) {
        axis.ticks.push_back({value, "≤" + rounded(value)});
      } else if ((power - static_cast<int>(low)) % stride == 0) {
        axis.ticks.push_back({value, rounded(value)});
      }
    }
  }
  return axis;
}

Axis error_axis(const std::string& label, const std::vector<double>& values) {
  const std::vector<double> sorted = sorted_finite(values);
  if (sorted.empty()) return unit_axis(label);
  const double typical = quantile(sorted, 0.75);
  if (typical <= 0 || sorted.back() < 10 * typical) return linear_axis(label, {0, sorted.back()});
  const int decades = 2 + static_cast<int>(std::min(std::log10(sorted.back() / typical), 300.0));
  return log_axis(label + ", log scale", sorted, decades);
}

Axis category_axis(const std::string& label, const std::vector<std::string>& items) {
  Axis axis{.label = label,
            .range = {-0.5, std::max<double>(items.size(), 1) - 0.5},
            .categorical = true};
  for (int k = 0; k < items.size(); ++k) axis.ticks.push_back({1.0 * k, items[k]});
  return axis;
}

Axis list_axis(const std::vector<std::string>& items) {
  Axis axis = category_axis("", items);
  axis.range = {-axis.range.high, -axis.range.low};
  for (Tick& tick : axis.ticks) tick.value = -tick.value;
  return axis;
}

Axis time_axis(const std::vector<std::string>& times, int count, double width) {
  const double last = std::max(count - 1, 1);
  Axis axis{times.empty() ? "step" : "time", {-kAxisPadding * last, (1 + kAxisPadding) * last}};
  const auto label = [&](int t) {
    return times.empty() ? std::to_string(t) : shortened(times[t], 12);
  };
  const double room = std::max(text_width(label(0), 11), text_width(label(count - 1), 11)) + 28;
  const int stride = static_cast<int>(round_step(std::max(1.0, 1.2 * last * room / width)));
  for (int t = 0; t < count; t += stride) axis.ticks.push_back({1.0 * t, label(t)});
  return axis;
}

std::vector<double> sorted_finite(std::vector<double> values) {
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  std::ranges::sort(values);
  return values;
}

double quantile(const std::vector<double>& sorted, double share) {
  if (sorted.empty()) return kMissing;
  const double place = share * (sorted.size() - 1);
  const auto below = static_cast<std::size_t>(place);
  return std::lerp(sorted[below], sorted[std::min(below + 1, sorted.size() - 1)], place - below);
}

}  // namespace opinfer::report
