#pragma once

#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer {

// What a model makes of one observed trajectory, by time. Unseen sources, shocks and levels are
// known only as far as the data before each time reveal them.
struct Replay {
  // Each from the data before it: the mean or, for discrete states, the most likely one. Through
  // a gap, the model runs on from its own forecasts.
  std::vector<State> one_step;
  // For discrete states: the probability that each forecast gave to what was then observed.
  std::vector<State> probability;
  // From the first state on; who joins, joins as observed. Chance is played out once.
  std::vector<State> free_run;
};

// -log p, where p counts as at least 0.001: one event that a model ruled out should not decide a
// whole score.
double log_loss(double probability);

// One for each trajectory. Throws InputError where model, rules and data do not suit each other.
std::vector<Replay> replay(const Estimate& estimate, const RuleSet& rules, const Panel& data);

}  // namespace opinfer
