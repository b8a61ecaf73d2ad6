#include "recording.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::generate {
namespace {

double to_decimals(double value, int decimals) {
  const double unit = std::pow(10.0, std::abs(decimals));
  return (decimals < 0 ? std::round(value / unit) * unit : std::round(value * unit) / unit) + 0.0;
}

// The nearest of so many evenly spaced levels, from one end of the range to the other.
double to_level(double value, int levels, Range range) {
  const double width = range.high - range.low;
  const double steps = levels - 1;
  const double index = std::clamp(std::round((value - range.low) / width * steps), 0.0, steps);
  return (range.low * (steps - index) + range.high * index) / steps + 0.0;
}

}  // namespace

void write_down(Trajectory& trajectory, const GeneratorOptions& options, RecordingStreams random) {
  State last;  // Each agent's last answer, recorded or not.
  for (State& state : trajectory.states) {
    const bool is_first = last.empty();
    last.resize(state.size());
    for (int i = 0; i < state.size(); ++i) {
      double answer = state[i];
      if (options.observation_noise > 0)
        answer += options.observation_noise * random.noise.normal();
      if (random.habits.chance(options.heaping)) {
        answer = std::round(answer / options.heap) * options.heap + 0.0;
      }
      if (options.answer_levels) answer = to_level(answer, *options.answer_levels, options.initial);
      if (options.decimals) answer = to_decimals(answer, *options.decimals);
      if (random.habits.chance(options.unchanged) && !is_first) answer = last[i];
      last[i] = answer;
      state[i] = !is_first && random.dropouts.chance(options.missing) ? kMissing : answer;
    }
  }
}

}  // namespace opinfer::generate
