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
  // The discussion up to now. Without it there is no past, no input, no trait and one topic.
  const Trajectory* history = nullptr;
  int time = 0;  // t, as an index into the history.

  double own() const { return opinions[agent]; }
  bool present(int other) const {
    return !is_missing(opinions[other]) && (history == nullptr || history->exposure.empty() ||
                                            history->exposes(other, agent, time));
  }
  // x_j(t). The weight of an absent neighbour falls back on the agent itself.
  double seen(int other) const { return present(other) ? opinions[other] : own(); }
  double gap(int other) const { return seen(other) - own(); }

  // x_j(t - lag). Where the record does not reach so far back, its earliest opinion since then.
  double earlier(int other, int lag) const;
  // The agent's k-th input at time t + lead; 0 where it was not recorded.
  double input(int k, int lead = 0) const;
  // The k-th input as an opinion, on their scale. Where it was not recorded it is the agent's own,
  // and so exerts no pull.
  double signal(int k) const;
  // Anyone's k-th trait; kMissing where it was not recorded.
  double trait(int other, int k) const;
  int topic() const { return history == nullptr ? 0 : history->topic; }
  int topic_count() const { return history == nullptr ? 1 : history->topic_count; }
  // The same moment on another topic. There the agent's own opinion may be missing.
  Situation on_topic(int other_topic) const;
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
