#pragma once

#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/panel.hpp"
#include "opinfer/io/scaling.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer::report {

// One trajectory beside what the model makes of it, in the user's units. The model's states are
// empty where its rules are not at hand.
struct FittedTrajectory {
  Trajectory observed;
  std::vector<State> one_step;  // Each from the observed state before it.
  std::vector<State> free_run;  // From the first state on; who joins, joins as observed.
};

struct Fit {
  std::vector<std::string> agents;
  std::vector<FittedTrajectory> trajectories;
  std::vector<double> errors;  // Each agent's one-step RMSE, in the model's units; may be missing.
};

Fit fit_of(const Panel& panel, Scaling scaling, const std::optional<Dynamics>& dynamics);

// One agent's opinions over time.
std::vector<double> course_of(const std::vector<State>& states, int agent);

}  // namespace opinfer::report
