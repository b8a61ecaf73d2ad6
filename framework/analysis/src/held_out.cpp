#include "opinfer/analysis/held_out.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "examination.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/gaps.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer {
namespace {

constexpr double kRefitEffort = 0.2;
constexpr int kFewestTrainingSteps = 2;
constexpr int kParts = 5;  // One part is held out.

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

HeldOutResult untested(std::string_view reason) {
  return {.warnings = {{"no_held_out_forecast",
                        fmt::format("The model was not tested on held-out data: {}.", reason)}}};
}

// The steps that end in somebody's renewed answer, on any topic of the discussion that starts with
// this trajectory.
std::vector<int> steps_of_discussion(const Trajectory& first) {
  std::set<int> steps;
  for (const Trajectory& topic : std::span(&first, first.topic_count)) {
    for (const AnswerPair& pair : answer_pairs(topic.states)) steps.insert(pair.to - 1);
  }
  return {steps.begin(), steps.end()};
}

bool has_edges(const Model& model) {
  return std::ranges::any_of(model.agents,
                             [](const AgentModel& agent) { return !agent.neighbours.empty(); });
}

bool was_cut_short(const Estimate& estimate, const LearnRequest& request) {
  return !estimate.finished && (request.should_stop() || request.seconds_left() < kUnlimited);
}

// Nothing where the rules cannot do without edges, or where time runs out.
std::optional<Estimate> learn_without_network(const Strategy& strategy, LearnRequest request) try {
  request.knowledge = {.directed = request.knowledge.directed,
                       .unlisted = EdgeStatus::kAbsent,
                       .undirected = request.knowledge.undirected};
  request.effort /= 2;  // There is no graph to search.
  if (request.should_stop()) return {};
  Estimate estimate = strategy.learn(request);
  if (was_cut_short(estimate, request)) return {};
  return estimate;
} catch (const InputError&) {
  return {};
}

}  // namespace

HoldOut hold_out(const Panel& data) {
  std::vector<std::vector<int>> steps;  // By discussion.
  for (const Trajectory& trajectory : data.trajectories) {
    if (trajectory.topic == 0) steps.push_back(steps_of_discussion(trajectory));
  }
  const std::vector<int> hidden = steps_to_hide(steps);

  HoldOut split{{data.agents, {}, data.inputs, data.traits, data.topics, data.answers}};
  int k = -1;
  for (const Trajectory& trajectory : data.trajectories) {
    if (trajectory.topic == 0) ++k;
    const int kept = static_cast<int>(steps[k].size()) - hidden[k];
    const int end = kept > 0 ? steps[k][kept - 1] + 1 : 0;
    split.first_held_out.push_back(end);
    if (kept > 0) split.training.trajectories.emplace_back(trajectory).truncate(end + 1);
  }
  return split;
}

HeldOutResult held_out_forecast(const Strategy& strategy, const LearnRequest& request,
                                const HeldOutOptions& options) {
  HoldOut split = hold_out(request.data);
  std::vector<double> states;
  if (are_discrete(request.rules)) {
    // A state may first occur in the hidden part.
    split.training.answers.levels = states = dimensions_of(request.data).states;
  }
  const analysis::Examination examination(request.data, split, states, options.in_user_values);
  std::size_t training_steps = 0;
  for (const Trajectory& early : split.training.trajectories) {
    if (early.topic == 0) training_steps += steps_of_discussion(early).size();
  }
  if (examination.is_empty() && examination.has_unscored_gaps()) {
    return untested("states are forecast only one step ahead, and too few answers are that close");
  }
  if (training_steps < kFewestTrainingSteps || examination.is_empty()) {
    return untested("there is too little data to learn from one part and forecast another");
  }
  if (examination.at_rest()) return untested("nobody moves any more in the last part of the data");
  if (request.should_stop()) return untested("the run was cut short");

  LearnRequest early = request.with_data(split.training);
  early.effort *= kRefitEffort;
  early.test_influence = false;
  Estimate refit;
  try {
    refit = strategy.learn(early);
  } catch (const InputError& refusal) {
    return untested(fmt::format("the early part is too little data ({})", refusal.what()));
  }
  if (was_cut_short(refit, request)) return untested("the run was cut short");

  refit.samples = {};  // They are not needed, and can be most of the memory.
  std::optional<Estimate> rival;
  if (options.no_network) {
    rival = has_edges(refit.model) ? learn_without_network(strategy, early) : refit;
  }
  const HeldOutForecast forecast =
      examination.score(request.rules, refit, rival ? &*rival : nullptr);
  if (forecast.beats_baselines()) return {forecast};
  return {forecast, {{"baselines_not_beaten", verdict(forecast)}}};
}

}  // namespace opinfer
