#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/panel.hpp"

namespace opinfer {

// What the user asks for. kDefault says nothing, and a reader takes it for kNone; see
// with_default_scale for what the commands make of it.
enum class Scaling : std::int8_t { kNone, kRobust, kAuto, kLog, kLogit, kDefault };

const std::vector<std::string>& scaling_names();  // Of all but kDefault.
std::string_view scaling_name(Scaling scaling);   // "none" for kDefault too.
Scaling parse_scaling(std::string_view name);     // Throws InputError.

// The scale on which people average, as kAuto finds it or as kLog and kLogit state it.
struct Scale {
  Transform transform;
  // Whether each trajectory, once transformed, is measured from the median of its first answers and
  // in units of their spread.
  bool by_trajectory = false;

  bool operator==(const Scale&) const = default;
};

// The one scale of all these panels, which are in the user's values. `bounds` is LOW for kLog or
// LOW..HIGH for kLogit, and where it is empty they are found. Throws InputError.
Scale choose_scale(const std::vector<const Panel*>& panels, Scaling scaling,
                   std::string_view bounds = {});

// Such as "logarithmic, found from the data", without a full stop. Empty where nothing was asked.
std::string describe(const Scale& scale, Scaling scaling);

// The map between the user's values and the opinions that a model works on. It takes
// z = (transform(value) - centre) / scale, and robust scaling lets |z| grow only logarithmically
// beyond a few units. The map is strictly rising, so equal values stay equal and quantiles can be
// mapped back one by one. Missing stays missing.
struct Units {
  Scaling scaling = Scaling::kNone;
  double centre = 0;
  double scale = 1;
  Transform transform;

  double to_model(double value) const;
  double to_user(double opinion) const;
  State to_model(State values) const;
  State to_user(State opinions) const;
};

// The robust units of a discussion that starts from `first_round`, or the user's own for any other
// scaling.
Units units_for(const State& first_round, Scaling scaling);

// The units of a trajectory that was scaled with `scaling`.
Units units_of(const Trajectory& trajectory, Scaling scaling);

// Turns the user's values into opinions, and sets each trajectory's transform, centre and scale.
// Inputs, traits and answer levels stay in the user's values; see Trajectory::opinion_of. Throws
// InputError where a value lies beyond the bounds of the scale.
Panel scale_panel(Panel panel, Scaling scaling);
Panel scale_panel(Panel panel, const Scale& scale);

// Undoes scale_panel.
Panel unscale_panel(Panel panel, Scaling scaling);

// Throws InputError, which starts with `what`, where the transform cannot take the value.
void check_within(const Transform& transform, double value, std::string_view what);

}  // namespace opinfer
