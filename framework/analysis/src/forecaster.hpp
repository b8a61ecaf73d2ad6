#pragma once

#include "course.hpp"

namespace opinfer::analysis {

// Of x(t + 1), by agent. Both are missing for an agent who is absent at t.
struct StepForecast {
  State opinions;     // The mean or, for discrete states, the most likely one.
  State probability;  // For discrete states: of the one that was then observed.
};

// Walks along an observed trajectory. It forecasts each step before it sees how that ended.
class Forecaster {
 public:
  // `bridged` is `observed` with its gaps filled, within its panel. All must outlive it.
  Forecaster(const SplitModel& model, const Estimate& estimate, const Trajectory& observed,
             const Trajectory& bridged);

  // What is believed of the unseen values in the coming step.
  const Unseen& unseen() { return filter_.mean(); }

  StepForecast step();
  // Passes over the first steps, to which the model was fitted as this trajectory of its data.
  void pass_fitted(int steps, int trajectory);

 private:
  StepForecast forecast_and_observe();

  const SplitModel& model_;
  const Trajectory& observed_;
  const Trajectory& bridged_;
  State anchors_;
  std::vector<double> noise_;
  Range answers_;  // Floor and ceiling.
  UnseenFilter filter_;
  int time_ = 0;
};

// The data with each opinion in a gap as the model forecasts it from the time before. A discrete
// state is held instead, since the likeliest next one is no mean.
Panel bridged_by_model(const SplitModel& model, const Estimate& estimate, const Panel& data);

}  // namespace opinfer::analysis
