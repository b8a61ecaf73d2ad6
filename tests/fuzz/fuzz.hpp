#pragma once

#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "opinfer/core/error.hpp"
#include "opinfer/io/study.hpp"
#include "opinfer/io/text.hpp"

// A reader must either refuse its input with an InputError, or give a sound result.
namespace opinfer::fuzz {

inline void require(bool holds, const char* promise) {
  if (holds) return;
  std::fprintf(stderr, "broken promise: %s\n", promise);
  std::abort();
}

inline void check_trajectory(const Trajectory& trajectory, const Panel& panel) {
  require(trajectory.times.size() == trajectory.states.size(), "each state has a time");
  for (const State& state : trajectory.states) {
    require(state.size() == panel.agents.size(), "each state has every agent");
    for (const double opinion : state) require(!std::isinf(opinion), "no opinion is infinite");
  }
  for (const std::vector<State>& input : trajectory.inputs) {
    require(input.size() == trajectory.states.size(), "each state has its inputs");
  }
  for (const Exposure& exposure : trajectory.exposure) {
    require(exposure.size() == panel.agents.size(), "each agent has its sources");
  }
}

inline void check_study(const StudyData& data) {
  for (const auto& [name, panel] : data.study.groups) {
    require(panel.trajectories.size() % panel.trajectories[0].topic_count == 0,
            "each discussion has every topic");
    for (const Trajectory& trajectory : panel.trajectories) check_trajectory(trajectory, panel);
  }
}

template <typename Read, typename Check>
int try_input(const std::uint8_t* bytes, std::size_t size, const Read& read, const Check& check) {
  decltype(read(Text{})) result;
  try {
    result = read(decode_text(std::string(bytes, bytes + size), "input"));
  } catch (const InputError&) {
    return 0;
  }
  check(result);
  return 0;
}

}  // namespace opinfer::fuzz
