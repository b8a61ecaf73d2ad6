#include "opinfer/io/scaling.hpp"

#include <cmath>
#include <span>

#include "opinfer/io/text.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace {

constexpr double kMadToDeviation = 1.4826;  // For normal data.
constexpr double kLinearUpTo = 3;  // Within this many deviations, linear rules stay linear.

// Continuous with a continuous slope, and onto all numbers, so that any forecast has a way back.
double soften(double z) {
  const double excess = std::abs(z) - kLinearUpTo;
  return excess > 0 ? std::copysign(kLinearUpTo + std::log1p(excess), z) : z;
}

double unsoften(double opinion) {
  const double excess = std::abs(opinion) - kLinearUpTo;
  return excess > 0 ? std::copysign(kLinearUpTo + std::expm1(excess), opinion) : opinion;
}

double median_of(std::vector<double> values) {
  if (values.empty()) return 0;
  std::ranges::sort(values);
  return values[(values.size() - 1) / 2] / 2 + values[values.size() / 2] / 2;
}

std::vector<double> observed_in(std::span<const State> states) {
  std::vector<double> values;
  for (const State& state : states) {
    std::ranges::remove_copy_if(state, std::back_inserter(values), is_missing);
  }
  return values;
}

// Where most values equal the centre, the rest give the spread. 0 where all do.
double spread_of(std::vector<double> values, double centre) {
  for (double& value : values) value = std::abs(value - centre);
  if (const double mad = median_of(values); mad > 0) return kMadToDeviation * mad;
  std::erase(values, 0.0);
  return kMadToDeviation * median_of(std::move(values));
}

Units robust_units(std::span<const State> states) {
  std::vector<double> first_round;
  for (std::size_t t = 0; t < states.size() && first_round.empty(); ++t) {
    first_round = observed_in(states.subspan(t, 1));
  }
  const double centre = median_of(first_round);
  double scale = spread_of(first_round, centre);
  if (scale == 0) scale = spread_of(observed_in(states), centre);
  return {Scaling::kRobust, centre, scale > 0 ? scale : 1};
}

}  // namespace

std::string_view scaling_name(Scaling scaling) {
  return scaling == Scaling::kRobust ? "robust" : "none";
}

Scaling parse_scaling(std::string_view name) {
  if (name == "robust") return Scaling::kRobust;
  if (name == "none") return Scaling::kNone;
  io::refuse("the scale is '{}', but must be none or robust", printable(name));
}

double Units::to_model(double value) const {
  constexpr double kLargest = std::numeric_limits<double>::max();
  const double z = (value - centre) / scale;
  return scaling == Scaling::kRobust ? soften(std::clamp(z, -kLargest, kLargest)) : z;
}

double Units::to_user(double opinion) const {
  return centre + scale * (scaling == Scaling::kRobust ? unsoften(opinion) : opinion);
}

State Units::to_model(State values) const {
  for (double& value : values) value = to_model(value);
  return values;
}

State Units::to_user(State opinions) const {
  for (double& opinion : opinions) opinion = to_user(opinion);
  return opinions;
}

Units units_for(const State& first_round, Scaling scaling) {
  return scaling == Scaling::kRobust ? robust_units({&first_round, 1}) : Units{};
}

Units units_of(const Trajectory& trajectory, Scaling scaling) {
  return {scaling, trajectory.centre, trajectory.scale};
}

Panel scale_panel(Panel panel, Scaling scaling) {
  if (scaling == Scaling::kNone) return panel;
  if (!panel.answers.ordered) {
    io::refuse("answers without an order cannot be scaled; leave out --scale ('data.scale')");
  }
  for (Trajectory& trajectory : panel.trajectories) {
    Units units = robust_units(trajectory.states);
    // An answer scale has no outliers, and must keep its spacing.
    for (const double level : panel.answers.levels) {
      units.scale = std::max(units.scale, std::abs(level - units.centre) / kLinearUpTo);
    }
    for (State& state : trajectory.states) state = units.to_model(std::move(state));
    trajectory.centre = units.centre;
    trajectory.scale = units.scale;
  }
  return panel;
}

Panel unscale_panel(Panel panel, Scaling scaling) {
  for (Trajectory& trajectory : panel.trajectories) {
    const Units units = units_of(trajectory, scaling);
    for (State& state : trajectory.states) state = units.to_user(std::move(state));
    trajectory.centre = 0;
    trajectory.scale = 1;
  }
  return panel;
}

}  // namespace opinfer
