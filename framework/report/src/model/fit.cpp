#include "model/fit.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::report {
namespace {

void run_model(const Dynamics& dynamics, FittedTrajectory& fitted) {
  constexpr double kRunaway = 1e50;  // Stays clear of overflow in a rule's arithmetic.
  const std::vector<State>& observed = fitted.observed.states;
  const State anchors = fitted.observed.anchors();
  fitted.one_step = {State(anchors.size(), kMissing)};
  fitted.free_run = {observed.front()};
  for (int t = 1; t < observed.size(); ++t) {
    fitted.one_step.push_back(dynamics.step(observed[t - 1], anchors));
    State next = dynamics.step(fitted.free_run.back(), anchors);
    for (int i = 0; i < next.size(); ++i) {
      const bool comes_or_goes = is_missing(next[i]) || is_missing(observed[t][i]);
      next[i] = comes_or_goes ? observed[t][i] : std::clamp(next[i], -kRunaway, kRunaway);
    }
    fitted.free_run.push_back(std::move(next));
  }
}

double one_step_error(const std::vector<FittedTrajectory>& trajectories, int agent) {
  double squares = 0;
  int count = 0;
  for (const FittedTrajectory& fitted : trajectories) {
    for (int t = 0; t < fitted.one_step.size(); ++t) {
      const double error = fitted.one_step[t][agent] - fitted.observed.states[t][agent];
      if (is_missing(error)) continue;
      squares += error * error;
      ++count;
    }
  }
  return count > 0 ? std::sqrt(squares / count) : kMissing;
}

}  // namespace

Fit fit_of(const Panel& panel, Scaling scaling, const std::optional<Dynamics>& dynamics) {
  Fit fit{panel.agents};
  for (const Trajectory& trajectory : panel.trajectories) {
    if (trajectory.states.empty()) continue;
    fit.trajectories.push_back({trajectory});
    if (dynamics) run_model(*dynamics, fit.trajectories.back());
  }
  for (int i = 0; i < panel.size(); ++i) fit.errors.push_back(one_step_error(fit.trajectories, i));
  for (FittedTrajectory& fitted : fit.trajectories) {
    const Units units = units_of(fitted.observed, scaling);
    for (auto* states : {&fitted.observed.states, &fitted.one_step, &fitted.free_run}) {
      for (State& state : *states) state = units.to_user(std::move(state));
    }
  }
  return fit;
}

std::vector<double> course_of(const std::vector<State>& states, int agent) {
  std::vector<double> course(states.size());
  std::ranges::transform(states, course.begin(), [&](const State& state) { return state[agent]; });
  return course;
}

}  // namespace opinfer::report
