#pragma once

#include <cmath>
#include <limits>
#include <string>
#include <vector>

namespace opinfer {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline bool is_missing(double opinion) { return std::isnan(opinion); }

// Whoever is missing for at most this many rounds has only skipped them, and may still be heard.
inline constexpr int kLongestSkip = 3;

// Every agent's opinion at one time; kMissing for one who was not observed.
using State = std::vector<double>;

// One discussion: states that lie exactly one step apart. A gap in time is held as states in
// which everyone is missing, so that it can never be taken for a step.
struct Trajectory {
  std::string name;
  std::vector<State> states;
  std::vector<std::string> times;  // A label for each state; empty means 0, 1, 2, ...
  // The user's value is centre + scale * opinion.
  double centre = 0;
  double scale = 1;

  // x(0): the first opinion that each agent gave, which for a latecomer is not in states[0].
  State anchors() const;
  // Whether the agent is missing at this step, in a skip with an opinion on either side.
  bool skips(int agent, int step) const;
};

// Trajectories of any lengths over one set of agents.
struct Panel {
  std::vector<std::string> agents;
  std::vector<Trajectory> trajectories;

  int size() const { return static_cast<int>(agents.size()); }
};

enum class Bridge {
  kHold,         // The last opinion stands, which uses no later one.
  kInterpolate,  // A straight line runs to the next.
};

// The panel with every skip filled in.
Panel with_skips_bridged(const Panel& panel, Bridge bridge);

}  // namespace opinfer
