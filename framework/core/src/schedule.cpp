#include "opinfer/core/schedule.hpp"

#include <algorithm>
#include <array>
#include <string>

#include "opinfer/core/error.hpp"

namespace opinfer {
namespace {

constexpr std::array<std::string_view, 3> kScheduleNames{"together", "one_agent", "one_pair"};

}  // namespace

std::string_view schedule_name(Schedule schedule) {
  return kScheduleNames[static_cast<int>(schedule)];
}

Schedule parse_schedule(std::string_view name) {
  const auto* const found = std::ranges::find(kScheduleNames, name);
  if (found == kScheduleNames.end()) {
    throw InputError("there is no schedule '" + std::string(name) + "'; " +
                     suggest(name, {kScheduleNames.begin(), kScheduleNames.end()}));
  }
  return static_cast<Schedule>(found - kScheduleNames.begin());
}

double turn_probability(Schedule schedule, int agents) {
  if (schedule == Schedule::kTogether) return 1;
  return std::min(1.0, (schedule == Schedule::kOnePair ? 2.0 : 1.0) / agents);
}

Schedule schedule_of(const Panel& panel) {
  // With fewer than these, agents who move together could pass for taking turns by luck.
  constexpr int kFewestMovers = 4;
  constexpr int kFewestSteps = 20;
  std::vector<bool> moves(panel.size());
  int most_at_once = 0;
  int telling_steps = 0;  // Those with a move, in which the greater part was seen to stay.
  for (const Trajectory& trajectory : panel.trajectories) {
    for (std::size_t t = 1; t < trajectory.states.size(); ++t) {
      int moved = 0;
      int stayed = 0;
      for (int i = 0; i < panel.size(); ++i) {
        const double change = trajectory.states[t][i] - trajectory.states[t - 1][i];
        if (is_missing(change)) continue;
        ++(change != 0 ? moved : stayed);
        if (change != 0) moves[i] = true;
      }
      if (moved > 2) return Schedule::kTogether;
      most_at_once = std::max(most_at_once, moved);
      telling_steps += static_cast<int>(moved > 0 && stayed > moved);
    }
  }
  if (telling_steps < kFewestSteps || std::ranges::count(moves, true) < kFewestMovers) {
    return Schedule::kTogether;
  }
  return most_at_once == 1 ? Schedule::kOneAgent : Schedule::kOnePair;
}

}  // namespace opinfer
