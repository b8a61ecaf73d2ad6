#pragma once

#include <cmath>
#include <utility>
#include <vector>

#include "opinfer/plugin/rule.hpp"

namespace opinfer::posterior {

// How an agent's next opinion responds to what it sees. Finite differences serve any rule.
class Slopes {
 public:
  void measure(const Rule& rule, const AgentModel& model, Situation now, double spread) {
    opinions_.assign(now.opinions.begin(), now.opinions.end());
    now.opinions = opinions_;
    predicted = rule.step(model, now);
    const double nudge = 1e-6 * spread;
    const auto slope = [&](double& input) {
      if (is_missing(input)) return 0.0;
      const double kept = std::exchange(input, input + nudge);
      const double value = (rule.step(model, now) - predicted) / nudge;
      input = kept;
      return std::abs(value) < 3 ? value : 0;  // Beyond that, the nudge crossed a jump.
    };
    own = slope(opinions_[now.agent]);
    anchor = slope(now.anchor);
    neighbours.clear();
    for (const Neighbour& neighbour : model.neighbours) {
      neighbours.push_back(slope(opinions_[neighbour.agent]));
    }
  }

  double predicted = 0;
  double own = 0;
  double anchor = 0;
  std::vector<double> neighbours;

 private:
  State opinions_;
};

}  // namespace opinfer::posterior
