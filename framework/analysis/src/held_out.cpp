#include "opinfer/analysis/held_out.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "opinfer/core/error.hpp"
#include "opinfer/core/transition.hpp"

namespace opinfer {
namespace {

constexpr double kRefitEffort = 0.2;
constexpr int kFewestTrainingSteps = 2;
constexpr int kParts = 5;  // One part is held out.

// The steps at whose two ends somebody was observed.
std::vector<int> observed_steps(const Trajectory& trajectory) {
  std::vector<int> steps;
  for (int t = 0; t + 1 < trajectory.states.size(); ++t) {
    const State& now = trajectory.states[t];
    const State& next = trajectory.states[t + 1];
    for (int i = 0; i < now.size(); ++i) {
      if (is_missing(now[i]) || is_missing(next[i])) continue;
      steps.push_back(t);
      break;
    }
  }
  return steps;
}

int one_part_of(std::size_t count) { return static_cast<int>((count + kParts / 2) / kParts); }

// How many of its last observed steps each trajectory gives up.
std::vector<int> steps_to_hide(const std::vector<std::vector<int>>& steps) {
  const auto used = std::ranges::count_if(steps, [](const auto& own) { return !own.empty(); });
  const bool all_short =
      std::ranges::all_of(steps, [](const auto& own) { return own.size() < kParts; });
  // People move less in each later round. Among short discussions, hiding the last round would
  // test on another kind of step than was learned from; hiding whole discussions does not.
  const bool whole = used > 1 && all_short;
  int trajectories_left = std::max(1, one_part_of(used));

  std::vector<int> hidden(steps.size());
  for (int k = static_cast<int>(steps.size()) - 1; k >= 0; --k) {
    if (!whole) {
      hidden[k] = one_part_of(steps[k].size());
    } else if (!steps[k].empty() && trajectories_left-- > 0) {
      hidden[k] = static_cast<int>(steps[k].size());
    }
  }
  return hidden;
}

// The mean opinion of those present, by trajectory and time.
std::vector<std::vector<double>> mean_opinions(const Panel& data) {
  std::vector<std::vector<double>> means(data.trajectories.size());
  for (int k = 0; k < means.size(); ++k) {
    for (const State& state : data.trajectories[k].states) {
      double sum = 0;
      int present = 0;
      for (const double opinion : state) {
        if (is_missing(opinion)) continue;
        sum += opinion;
        ++present;
      }
      means[k].push_back(sum / std::max(present, 1));
    }
  }
  return means;
}

struct HiddenStep {
  Transition transition;
  double gap_to_mean = 0;
};

struct Examination {
  std::vector<HiddenStep> steps;
  double rate = 0;          // Of moving towards the mean, by least squares on the training part.
  double largest_move = 0;  // In the training part.
};

// An agent with no training step is not examined: no model of it has been learned.
// The result points into `bridged`.
Examination examination_of(const Panel& data, const Panel& bridged, const HoldOut& split) {
  const auto means = mean_opinions(bridged);
  Examination examination;
  double gap_times_change = 0;
  double gap_squared = 0;
  for (int agent = 0; agent < data.size(); ++agent) {
    std::vector<HiddenStep> hidden;
    bool trained = false;
    for (Transition step : transitions_of(data, agent)) {
      step.before.opinions = bridged.trajectories[step.trajectory].states[step.step];
      const double gap = means[step.trajectory][step.step] - step.before.own();
      if (step.step >= split.first_held_out[step.trajectory]) {
        hidden.push_back({step, gap});
        continue;
      }
      trained = true;
      gap_times_change += gap * step.change();
      gap_squared += gap * gap;
      examination.largest_move = std::max(examination.largest_move, std::abs(step.change()));
    }
    if (trained) examination.steps.insert(examination.steps.end(), hidden.begin(), hidden.end());
  }
  if (gap_squared > 0) examination.rate = std::clamp(gap_times_change / gap_squared, 0.0, 1.0);
  return examination;
}

HeldOutForecast errors_of(const Model& model, const RuleSet& rules,
                          const Examination& examination) {
  HeldOutForecast errors{.transitions = static_cast<int>(examination.steps.size())};
  for (const auto& [step, gap_to_mean] : examination.steps) {
    const AgentModel& agent = model.agents[step.before.agent];
    const double forecast = find_rule(rules, agent.rule)->step(agent, step.before);
    errors.model += std::pow(forecast - step.after, 2);
    errors.nobody_moves += std::pow(step.change(), 2);
    errors.towards_mean += std::pow(step.change() - examination.rate * gap_to_mean, 2);
  }
  for (double* error : {&errors.model, &errors.nobody_moves, &errors.towards_mean}) {
    *error = std::sqrt(*error / errors.transitions);
  }
  return errors;
}

HeldOutResult untested(std::string_view reason) {
  return {.warnings = {{"no_held_out_forecast",
                        fmt::format("The model was not tested on held-out data: {}.", reason)}}};
}

// Once everyone has come to rest, all errors are rounding and their order means nothing.
bool at_rest(const Examination& examination) {
  constexpr double kNegligible = 1e-9;
  return std::ranges::all_of(examination.steps, [&](const HiddenStep& step) {
    return std::abs(step.transition.change()) <= kNegligible * examination.largest_move;
  });
}

}  // namespace

HoldOut hold_out(const Panel& data) {
  std::vector<std::vector<int>> steps(data.trajectories.size());
  std::ranges::transform(data.trajectories, steps.begin(), observed_steps);
  const std::vector<int> hidden = steps_to_hide(steps);

  HoldOut split{.training = {.agents = data.agents}};
  for (int k = 0; k < steps.size(); ++k) {
    const int kept = static_cast<int>(steps[k].size()) - hidden[k];
    const int end = kept > 0 ? steps[k][kept - 1] + 1 : 0;
    split.first_held_out.push_back(end);
    if (kept == 0) continue;
    Trajectory& early = split.training.trajectories.emplace_back(data.trajectories[k]);
    early.states.resize(end + 1);
    if (!early.times.empty()) early.times.resize(end + 1);
  }
  return split;
}

HeldOutResult held_out_forecast(const Strategy& strategy, const LearnRequest& request) {
  const HoldOut split = hold_out(request.data);
  const Panel bridged = with_skips_bridged(request.data, Bridge::kHold);
  const Examination examination = examination_of(request.data, bridged, split);
  std::size_t training_steps = 0;
  for (const Trajectory& early : split.training.trajectories) {
    training_steps += observed_steps(early).size();
  }
  if (training_steps < kFewestTrainingSteps || examination.steps.empty()) {
    return untested("there is too little data to learn from one part and forecast another");
  }
  if (at_rest(examination)) return untested("nobody moves any more in the last part of the data");
  if (request.should_stop()) return untested("the run was cut short");

  Estimate refit;
  try {
    refit = strategy.learn({.data = split.training,
                            .rules = request.rules,
                            .knowledge = request.knowledge,
                            .seed = request.seed,
                            .effort = kRefitEffort * request.effort,
                            .should_stop = request.should_stop,
                            .progress = request.progress});
  } catch (const InputError& refusal) {
    return untested(fmt::format("the early part is too little data ({})", refusal.what()));
  }
  if (!refit.finished && request.should_stop()) return untested("the run was cut short");

  const HeldOutForecast forecast = errors_of(refit.model, request.rules, examination);
  if (forecast.beats_baselines()) return {forecast};
  return {forecast, {{"baselines_not_beaten", verdict(forecast)}}};
}

}  // namespace opinfer
