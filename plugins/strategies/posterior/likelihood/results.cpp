#include "likelihood/results.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace opinfer::posterior {
namespace {

void add_schedule(Schedule schedule, Estimate& estimate) {
  if (schedule == Schedule::kTogether) return;
  estimate.model.schedule = schedule;
  for (Model& sample : estimate.samples) sample.schedule = schedule;
  estimate.warnings.push_back(
      {"takes_turns",
       fmt::format("Never more than {} in a step, so each step was taken for the turn of {}.",
                   schedule == Schedule::kOneAgent ? "one agent moves" : "two agents move",
                   schedule == Schedule::kOneAgent ? "one agent" : "one pair")});
}

void use_own_levels(const Outcome& outcome, Estimate& estimate) {
  std::vector<double> levels;
  for (int i = 0; i < outcome.point.size(); ++i) {
    const std::optional<double>& level = outcome.point[i].own_level;
    if (!level || !estimate.agents[i].noise) continue;
    levels.push_back(*level * outcome.problem.data_scale.spread);
    estimate.agents[i].noise = levels.back();
  }
  if (2 * levels.size() <= outcome.point.size()) return;
  std::ranges::sort(levels);
  estimate.noise = Noise{.process = levels[levels.size() / 2]};
}

}  // namespace

void add_likelihood_results(const Outcome& outcome, Estimate& estimate) {
  const Problem& problem = outcome.problem;
  add_schedule(problem.schedule, estimate);
  if (!problem.is_discrete()) return use_own_levels(outcome, estimate);
  estimate.noise.reset();
  for (AgentBelief& agent : estimate.agents) agent.noise.reset();
  constexpr double kMarkedShock = 0.4;  // In log odds.
  if (std::ranges::all_of(outcome.sampled.chains, [](const auto& chain) {
        return chain->state_shocks().size() > kMarkedShock;
      })) {
    estimate.warnings.push_back({"common_shocks",
                                 "In some steps something seems to turn the whole group at once. "
                                 "The edges allow for that, but forecasts do not."});
  }
}

}  // namespace opinfer::posterior
