#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "opinfer/plugin/rule.hpp"

namespace opinfer::posterior {

// How an agent's next opinion responds to what it sees. Finite differences serve any rule.
struct Sensitivities {
  // `opinions` is a copy of those in `now`, which is nudged and put back.
  void measure(const Rule& rule, const AgentModel& model, Situation now, State& opinions,
               double spread) {
    now.opinions = opinions;
    predicted = rule.step(model, now);
    const double nudge = 1e-6 * spread;
    const auto slope = [&](double& input) {
      if (is_missing(input)) return 0.0;
      const double kept = std::exchange(input, input + nudge);
      const double value = (rule.step(model, now) - predicted) / nudge;
      input = kept;
      return std::abs(value) < 3 ? value : 0;  // Beyond that, the nudge crossed a jump.
    };
    own = slope(opinions[now.agent]);
    anchor = slope(now.anchor);
    neighbours.clear();
    for (const Neighbour& neighbour : model.neighbours) {
      neighbours.push_back(slope(opinions[neighbour.agent]));
    }
  }

  double predicted = 0;
  double own = 0;
  double anchor = 0;
  std::vector<double> neighbours;
};

}  // namespace opinfer::posterior
