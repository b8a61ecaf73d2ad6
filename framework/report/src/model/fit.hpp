#pragma once

#include <string>
#include <vector>

#include "opinfer/analysis/replay.hpp"
#include "opinfer/io/stored_model.hpp"

namespace opinfer::report {

// One trajectory beside what the model makes of it, in the user's units. The model's states are
// empty where its rules are not at hand.
struct FittedTrajectory : Replay {
  Trajectory observed;
};

struct Fit {
  std::vector<std::string> agents;
  std::vector<FittedTrajectory> trajectories;
  // Each agent's RMSE from one answer to the next, or its log loss; may be missing.
  std::vector<double> errors;
  std::vector<std::string> topics;
  AnswerScale states;  // Where the model is one of discrete states.

  bool is_discrete() const { return !states.levels.empty(); }
};

// `rules` is empty where they are not at hand.
Fit fit_of(const Panel& panel, const StoredModel& stored, const RuleSet& rules);

// One agent's opinions over time.
std::vector<double> course_of(const std::vector<State>& states, int agent);

}  // namespace opinfer::report
