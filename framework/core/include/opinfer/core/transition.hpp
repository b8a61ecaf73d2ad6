#pragma once

#include <span>
#include <vector>

#include "opinfer/core/panel.hpp"

namespace opinfer {

// What one agent has before it when it updates. An absent neighbour exerts no pull.
struct Situation {
  int agent = 0;
  std::span<const double> opinions;  // x(t), for everyone; the agent's own is never missing.
  double anchor = 0;                 // x_i(0)

  double own() const { return opinions[agent]; }
  bool present(int other) const { return !is_missing(opinions[other]); }
  // x_j(t). The weight of an absent neighbour falls back on the agent itself.
  double seen(int other) const { return present(other) ? opinions[other] : own(); }
  double gap(int other) const { return seen(other) - own(); }
};

// One observed update of one agent.
struct Transition {
  Situation before;
  double after = 0;  // x_i(t + 1)
  int trajectory = 0;
  int step = 0;  // t

  double change() const { return after - before.own(); }
};

// Every step at whose two ends `agent` was observed, by trajectory and then by time. The result
// points into `panel`.
std::vector<Transition> transitions_of(const Panel& panel, int agent);

}  // namespace opinfer
