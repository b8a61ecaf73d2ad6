#pragma once

#include <cstdint>
#include <string_view>

#include "opinfer/core/panel.hpp"

namespace opinfer {

enum class Scaling : std::int8_t { kNone, kRobust };

std::string_view scaling_name(Scaling scaling);  // "none" or "robust"
Scaling parse_scaling(std::string_view name);    // Throws InputError.

// The map between the user's values and the opinions that a model works on. Robust scaling takes
// z = (value - centre) / scale, and lets |z| grow only logarithmically beyond a few units. The map
// is strictly rising, so equal values stay equal and quantiles can be mapped back one by one.
// Missing stays missing.
struct Units {
  Scaling scaling = Scaling::kNone;
  double centre = 0;
  double scale = 1;

  double to_model(double value) const;
  double to_user(double opinion) const;
  State to_model(State values) const;
  State to_user(State opinions) const;
};

// The units that `scaling` gives a discussion that starts from `first_round`, in the user's values.
Units units_for(const State& first_round, Scaling scaling);

// The units of a trajectory that was scaled with `scaling`.
Units units_of(const Trajectory& trajectory, Scaling scaling);

// Turns the user's values into opinions, and sets each trajectory's centre and scale. Inputs,
// traits and answer levels stay in the user's values; a level's opinion is (level - centre) /
// scale.
Panel scale_panel(Panel panel, Scaling scaling);

// Undoes scale_panel.
Panel unscale_panel(Panel panel, Scaling scaling);

}  // namespace opinfer
