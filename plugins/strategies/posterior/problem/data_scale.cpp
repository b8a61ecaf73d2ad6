#include "problem/data_scale.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "opinfer/core/range.hpp"

namespace opinfer::posterior {
namespace {

// One wild value must set neither the centre nor the unit.
double deviation_of(std::vector<double> values) {
  if (values.empty()) return 0;
  const auto ranked = [](std::vector<double>& list, std::size_t rank) {
    std::nth_element(list.begin(), list.begin() + rank, list.end());
    return list[rank];
  };
  const double low = ranked(values, values.size() / 10);
  const double high = ranked(values, values.size() - 1 - values.size() / 10);
  for (double& value : values) {
    if (high > low) value = std::clamp(value, low - 3 * (high - low), high + 3 * (high - low));
  }
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / values.size();
  std::vector<double> distances;
  distances.reserve(values.size());
  for (const double value : values) distances.push_back(std::abs(value - mean));
  const double cap = 3 * ranked(distances, distances.size() * 9 / 10);
  double squares = 0;
  for (const double distance : distances) {
    squares += std::pow(cap > 0 ? std::min(distance, cap) : distance, 2);
  }
  return std::sqrt(squares / values.size());
}

std::vector<double> all_opinions(const Panel& panel) {
  std::vector<double> all;
  for (const Trajectory& trajectory : panel.trajectories) {
    for (const State& state : trajectory.states) {
      std::ranges::remove_copy_if(state, std::back_inserter(all), is_missing);
    }
  }
  return all;
}

bool on_grid(const std::vector<double>& values, double origin, double step) {
  return std::ranges::all_of(values, [&](double value) {
    return std::abs(std::remainder(value - origin, step)) < 0.01 * step;
  });
}

// Whether every value has at most this many significant digits. The values are sorted, and two
// that differ must do so by a whole digit, or a large offset would pass for coarse rounding.
bool has_digits(const std::vector<double>& values, int digits) {
  double previous = values.front();
  return std::ranges::all_of(values, [&](double value) {
    const double gap = value - std::exchange(previous, value);
    if (std::abs(value) < 1e-250) return true;
    const double step = std::pow(10.0, std::floor(std::log10(std::abs(value))) + 1 - digits);
    return std::abs(std::remainder(value, step)) < 0.01 * step &&
           (gap <= 1e-15 * std::abs(value) || gap > 0.05 * step);
  });
}

bool has_ties(const Panel& panel) {
  std::size_t all = 0;
  std::size_t distinct = 0;
  for (const Trajectory& trajectory : panel.trajectories) {
    State anchors = trajectory.anchors();
    std::erase_if(anchors, is_missing);
    all += anchors.size();
    distinct += std::set(anchors.begin(), anchors.end()).size();
  }
  return 10 * distinct < 9 * all;
}

}  // namespace

double resolution_of(std::vector<double> values) {
  std::ranges::sort(values);
  const double largest = std::max(-values.front(), values.back());
  const double finest = 4 * std::numeric_limits<double>::epsilon() * largest;
  double least_gap = kUnlimited;
  for (std::size_t k = 1; k < values.size(); ++k) {
    const double gap = values[k] - values[k - 1];
    if (gap > 4 * finest) least_gap = std::min(least_gap, gap);
  }
  if (least_gap == kUnlimited) return finest;
  if (least_gap > 1e6 * finest && on_grid(values, values.front(), least_gap)) return least_gap;

  const double decade = std::pow(10.0, std::floor(std::log10(largest)));
  for (int digits = 1; digits <= 13; ++digits) {
    const double step = decade * std::pow(10.0, 1 - digits);
    if (step < 2 * least_gap && on_grid(values, 0, step)) return step;
    if (digits >= 4 && has_digits(values, digits)) return step;
  }
  const auto is_single = [](double value) { return value == static_cast<float>(value); };
  if (std::ranges::all_of(values, is_single))
    return std::numeric_limits<float>::epsilon() * largest;
  return finest;
}

double opening_spread(const Panel& panel) {
  std::vector<double> opening;
  for (const Trajectory& trajectory : panel.trajectories) {
    std::ranges::remove_copy_if(trajectory.anchors(), std::back_inserter(opening), is_missing);
  }
  // A group may start in near agreement and only then drift apart.
  double spread = deviation_of(opening);
  if (const double overall = deviation_of(all_opinions(panel)); spread < 0.01 * overall)
    spread = overall;
  return spread > 0 ? spread : 1;
}

DataScale measure_scale(const Panel& panel) {
  std::vector<double> all = all_opinions(panel);
  if (all.empty()) return {};
  const double spread = opening_spread(panel);
  return {spread, std::max(resolution_of(std::move(all)) / spread, 1e-16), has_ties(panel)};
}

}  // namespace opinfer::posterior
