#include "spread.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace opinfer::io {
namespace {

std::vector<double> first_answers(const Trajectory& trajectory) {
  const State anchors = trajectory.anchors();
  return observed_in({&anchors, 1});
}

// The values that have this share of all below them and above them, rounded outwards.
Range inner_range(std::vector<double> values, double share) {
  const auto skipped = static_cast<std::ptrdiff_t>(share * (values.size() - 1));
  std::ranges::nth_element(values, values.begin() + skipped);
  const double low = values[skipped];
  std::ranges::nth_element(values, values.end() - 1 - skipped);
  return {low, values[values.size() - 1 - skipped]};
}

}  // namespace

std::vector<double> observed_in(std::span<const State> states) {
  std::vector<double> values;
  for (const State& state : states) {
    std::ranges::remove_copy_if(state, std::back_inserter(values), is_missing);
  }
  return values;
}

double median_of(std::vector<double> values) {
  if (values.empty()) return 0;
  const Range middle = inner_range(std::move(values), 0.5);
  return middle.low / 2 + middle.high / 2;
}

// The mean distance from the median is steadier in a small group than the median distance. It is
// sqrt(2 / pi) standard deviations for normal answers.
Opening opening_of(const Trajectory& trajectory) {
  constexpr double kFarthest = 6;  // In median distances; one normal answer in 20,000 lies beyond.
  std::vector<double> distances = first_answers(trajectory);
  Opening opening{.centre = median_of(distances), .answers = static_cast<int>(distances.size())};
  for (double& value : distances) value = std::abs(value - opening.centre);
  const double typical = median_of(distances);
  for (const double distance : distances) {
    opening.spread += typical > 0 ? std::min(distance, kFarthest * typical) : distance;
  }
  opening.spread *= std::sqrt(std::numbers::pi / 2) / std::max(opening.answers, 1);
  return opening;
}

// Tukey's far fences lie three interquartile ranges beyond the quartiles. A group that converges
// has narrow quartiles, so those of the first answers count too.
void drop_wild_answers(Trajectory& trajectory) {
  constexpr double kFence = 3;
  const std::vector<double> first = first_answers(trajectory);
  if (first.empty()) return;
  const Range at_first = inner_range(first, 0.25);
  const Range overall = inner_range(observed_in(trajectory.states), 0.25);
  const Range box{std::min(at_first.low, overall.low), std::max(at_first.high, overall.high)};
  const double reach = kFence * (box.high - box.low);
  for (int i = 0; reach > 0 && i < trajectory.states.front().size(); ++i) {
    std::vector<double> own;
    for (const State& state : trajectory.states) {
      if (!is_missing(state[i])) own.push_back(state[i]);
    }
    if (own.empty()) continue;
    // Of two middle answers, the one nearer to the group says where the agent stands.
    const Range middle = inner_range(std::move(own), 0.5);
    const Range fences{std::min(box.low, middle.high) - reach,
                       std::max(box.high, middle.low) + reach};
    for (State& state : trajectory.states) {
      if (!fences.contains(state[i])) state[i] = kMissing;
    }
  }
}

}  // namespace opinfer::io
