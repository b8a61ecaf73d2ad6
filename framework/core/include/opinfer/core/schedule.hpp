#pragma once

#include <cstdint>
#include <string_view>

#include "opinfer/core/panel.hpp"

namespace opinfer {

// Who moves in one step.
enum class Schedule : std::int8_t {
  kTogether,
  kOneAgent,  // One agent, picked at random.
  kOnePair,   // That agent and a neighbour, picked by weight. They see only each other.
};

// "together", "one_agent" or "one_pair".
std::string_view schedule_name(Schedule schedule);
Schedule parse_schedule(std::string_view name);  // Throws InputError.

// The chance that a given one of so many agents has a turn in a step; for pairs, on average.
double turn_probability(Schedule schedule, int agents);

// The schedule that a record of every single update shows: many agents move, but never more than
// one, or two, in a step. Any other record counts as kTogether.
Schedule schedule_of(const Panel& panel);

}  // namespace opinfer
