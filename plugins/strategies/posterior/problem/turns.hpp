#pragma once

#include <vector>

#include "opinfer/plugin/strategy.hpp"

// Records in which agents take turns, so that most of an agent's steps are mere waiting.
namespace opinfer::posterior {

// For states, one row is kept of so many in which the agent stays as it is.
int waits_per_row(Schedule schedule, int agents);

// The agent's transitions without the waiting. A number that stays exactly as it was had no turn.
// A state may have had one, so an even sample of those rows stays.
std::vector<Transition> turns_of(const LearnRequest& request, Schedule schedule, int agent);

// Where a pair moves at a time and no log says who met, two numbers that change together did. One
// who moves alone met one of its partners from other steps; or anybody, if it has none or influence
// may run one way.
void expose_pairs(const LearnRequest& request, Schedule schedule, Panel& panel);

}  // namespace opinfer::posterior
