#pragma once

#include <cstdint>
#include <span>
#include <string_view>
#include <vector>

#include "opinfer/core/transition.hpp"

namespace opinfer {

// The law of an unseen series s(t). It starts normal around `centre`, and goes on by
//
//   s(t + 1) = centre + persistence (s(t) - centre) + step N(0, 1).
//
// A fixed source has persistence 1 and step 0; shocks have persistence 0.
struct SeriesLaw {
  double centre = 0;
  double deviation = 0;  // Of s(0).
  double persistence = 1;
  double step = 0;
  // Whether s(0) lies around its trajectory's mean first opinion, and not around `centre`. That
  // suits discussions that lie far apart on the scale.
  bool starts_at_group = false;

  bool operator==(const SeriesLaw&) const = default;
};

// Something beside its rule that moves an agent. It adds c_i f_i(t) to x_i(t + 1), with a
// coefficient c_i for each agent and a feature f that depends on the kind. See docs/model.md.
struct Disturbance {
  enum class Kind : std::int8_t {
    kMomentum,   // x_i(t) - x_i(t - 1)
    kTrend,      // 1
    kLevel,      // l_i - x_i(t), for a level of the agent's own in each trajectory
    kSettling,   // m(0) - x_i(0) in the first step only: first answers regress to the mean
    kSource,     // s(t) - x_i(t)
    kShock,      // s(t)
    kInput,      // u_i(t + lead)
    kGroupMean,  // m(t) - x_i(t), with m the mean of the others who are present
    kUnseen,     // The same: the group's mean stands in for members who were not recorded.
  };

  Kind kind = Kind::kMomentum;
  std::vector<double> coefficients;  // By agent.
  // By trajectory: s(t) by step for a source or shock, and l_i by agent for a level. Beyond what
  // is given, s follows the mean of its law, and l_i is x_i(0).
  std::vector<std::vector<double>> unseen;
  SeriesLaw law;  // Of s. For a level, `deviation` is that of l_i - x_i(0).
  int input = 0;  // Into Panel::inputs.
  int lead = 0;  // 0 where u(t) acts on the move from t to t + 1; 1 where x(t) already reflects it.

  // f_i(t). A `trajectory` of -1 is a new one.
  double feature(const Situation& now, int trajectory) const;
  bool operator==(const Disturbance&) const = default;
};

// The mean of s(0) in this trajectory.
double expected_start(const SeriesLaw& law, const Trajectory& trajectory);

// Stable and in snake_case, for files.
std::string_view disturbance_name(Disturbance::Kind kind);
Disturbance::Kind parse_disturbance(std::string_view name);  // Throws InputError.

// The sum of c_i f_i(t) over the disturbances.
double disturbed_move(std::span<const Disturbance> disturbances, const Situation& now,
                      int trajectory);

}  // namespace opinfer
