#include "opinfer/io/scaling.hpp"

#include <algorithm>
#include <cmath>
#include <span>

#include "opinfer/io/text.hpp"
#include "spread.hpp"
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

// Where most values equal the centre, the rest give the spread. 0 where all do.
double spread_of(std::vector<double> values, double centre) {
  for (double& value : values) value = std::abs(value - centre);
  if (const double mad = io::median_of(values); mad > 0) return kMadToDeviation * mad;
  std::erase(values, 0.0);
  return kMadToDeviation * io::median_of(std::move(values));
}

Units robust_units(std::span<const State> states) {
  std::vector<double> first_round;
  for (std::size_t t = 0; t < states.size() && first_round.empty(); ++t) {
    first_round = io::observed_in(states.subspan(t, 1));
  }
  const double centre = io::median_of(first_round);
  double scale = spread_of(first_round, centre);
  if (scale == 0) scale = spread_of(io::observed_in(states), centre);
  return {Scaling::kRobust, centre, scale > 0 ? scale : 1};
}

void check_ordered(const Panel& panel) {
  if (panel.answers.ordered) return;
  io::refuse("answers without an order cannot be scaled; leave out --scale ('data.scale')");
}

void transform_answers(Trajectory& trajectory, const std::vector<std::string>& agents) {
  for (std::size_t t = 0; t < trajectory.states.size(); ++t) {
    for (std::size_t i = 0; i < trajectory.states[t].size(); ++i) {
      double& value = trajectory.states[t][i];
      const double transformed = trajectory.transform.apply(value);
      if (std::isinf(transformed)) {
        std::string place = i < agents.size() ? fmt::format(" of '{}'", printable(agents[i])) : "";
        if (!trajectory.times.empty()) {
          place += fmt::format(" at the time '{}'", printable(trajectory.times[t]));
        }
        if (!trajectory.name.empty()) place += fmt::format(" in '{}'", printable(trajectory.name));
        check_within(trajectory.transform, value, "the answer" + place);
      }
      value = transformed;
    }
  }
}

std::string transform_text(const Transform& transform) {
  const auto [low, high] = transform.bounds;
  switch (transform.kind) {
    case Transform::Kind::kLog:
      return low == 0 ? "logarithmic" : fmt::format("logarithmic above {:g}", low);
    case Transform::Kind::kLogit:
      return fmt::format("log-odds between {:g} and {:g}", low, high);
    case Transform::Kind::kIdentity:
      break;
  }
  return "as given";
}

}  // namespace

const std::vector<std::string>& scaling_names() {
  static const std::vector<std::string> names = {"none", "robust", "auto", "log", "logit"};
  return names;
}

std::string_view scaling_name(Scaling scaling) {
  return scaling_names()[scaling == Scaling::kDefault ? 0 : static_cast<std::size_t>(scaling)];
}

Scaling parse_scaling(std::string_view name) {
  const std::vector<std::string>& names = scaling_names();
  const auto found = std::ranges::find(names, name);
  if (found != names.end()) return static_cast<Scaling>(found - names.begin());
  io::refuse("the scale is '{}', but must be one of {}", printable(name), fmt::join(names, ", "));
}

std::string describe(const Scale& scale, Scaling scaling) {
  if (scaling == Scaling::kRobust) return "robust, with each trajectory in units of its own";
  if (scale == Scale{} && scaling != Scaling::kAuto) return "";
  std::string text = transform_text(scale.transform);
  if (scale.by_trajectory) text += ", with each trajectory in units of its first answers' spread";
  if (scaling == Scaling::kAuto) text += ", found from the data (--scale sets it)";
  return text;
}

void check_within(const Transform& transform, double value, std::string_view what) {
  if (transform.kind == Transform::Kind::kIdentity || !std::isinf(transform.apply(value))) return;
  io::refuse(
      "{} is {}, which has no place on the scale ({}); mend it, or learn with other "
      "--scale-bounds or with --scale none",
      what, value, transform_text(transform));
}

double Units::to_model(double value) const {
  constexpr double kLargest = std::numeric_limits<double>::max();
  const double z = (transform.apply(value) - centre) / scale;
  return scaling == Scaling::kRobust ? soften(std::clamp(z, -kLargest, kLargest)) : z;
}

double Units::to_user(double opinion) const {
  const double z = scaling == Scaling::kRobust ? unsoften(opinion) : opinion;
  return transform.invert(centre + scale * z);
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
  return {scaling, trajectory.centre, trajectory.scale, trajectory.transform};
}

Panel scale_panel(Panel panel, Scaling scaling) {
  if (scaling != Scaling::kRobust) {
    const Scale scale = choose_scale({&panel}, scaling);
    return scale_panel(std::move(panel), scale);
  }
  check_ordered(panel);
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

Panel scale_panel(Panel panel, const Scale& scale) {
  if (scale == Scale{}) return panel;
  check_ordered(panel);
  for (const double level : panel.answers.levels) check_within(scale.transform, level, "a level");
  for (Trajectory& trajectory : panel.trajectories) {
    trajectory.transform = scale.transform;
    transform_answers(trajectory, panel.agents);
    if (!scale.by_trajectory) continue;
    const io::Opening opening = io::opening_of(trajectory);
    const Units units{
        .centre = opening.centre,
        .scale = opening.spread > 0 ? opening.spread : robust_units(trajectory.states).scale};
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
    trajectory.transform = {};
  }
  return panel;
}

}  // namespace opinfer
