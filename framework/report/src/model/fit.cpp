#include "fit.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::report {
namespace {

double one_step_error(const Fit& fit, int agent) {
  double losses = 0;
  int count = 0;
  for (const FittedTrajectory& fitted : fit.trajectories) {
    for (int t = 0; t < fitted.one_step.size(); ++t) {
      const double error = fitted.one_step[t][agent] - fitted.observed.states[t][agent];
      if (is_missing(error) ||
          (fit.is_discrete() && is_missing(fitted.observed.states[t - 1][agent])))
        continue;
      losses += fitted.probability.empty() ? error * error : log_loss(fitted.probability[t][agent]);
      ++count;
    }
  }
  if (count == 0) return kMissing;
  return fit.is_discrete() ? losses / count : std::sqrt(losses / count);
}

}  // namespace

Fit fit_of(const Panel& panel, const StoredModel& stored, const RuleSet& rules) {
  Fit fit{.agents = panel.agents, .topics = panel.topics};
  const std::span<const double> states = states_in(stored.estimate.model.agents.front());
  if (!states.empty()) {
    fit.states.levels.assign(states.begin(), states.end());
    if (fit.states.levels == panel.answers.levels) fit.states = panel.answers;
  }
  std::vector<Replay> replays(panel.trajectories.size());
  if (!rules.empty()) replays = replay(stored.estimate, rules, panel);
  for (int k = 0; k < replays.size(); ++k) {
    if (panel.trajectories[k].states.empty()) continue;
    fit.trajectories.push_back({std::move(replays[k]), panel.trajectories[k]});
  }
  const auto measure_errors = [&] {
    for (int i = 0; i < panel.size(); ++i) fit.errors.push_back(one_step_error(fit, i));
  };
  // As in the held-out error, robust scaling keeps its own units, in which outliers are tamed.
  if (fit.is_discrete() || stored.scaling == Scaling::kRobust) measure_errors();
  if (fit.is_discrete()) return fit;
  for (FittedTrajectory& fitted : fit.trajectories) {
    const Units units = units_of(fitted.observed, stored.scaling);
    for (auto* course : {&fitted.observed.states, &fitted.one_step, &fitted.free_run}) {
      for (State& state : *course) state = units.to_user(std::move(state));
    }
  }
  if (fit.errors.empty()) measure_errors();
  return fit;
}

std::vector<double> course_of(const std::vector<State>& states, int agent) {
  std::vector<double> course(states.size());
  std::ranges::transform(states, course.begin(), [&](const State& state) { return state[agent]; });
  return course;
}

}  // namespace opinfer::report
