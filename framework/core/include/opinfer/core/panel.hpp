#pragma once

#include <cmath>
#include <cstdint>
#include <limits>
#include <string>
#include <vector>

#include "opinfer/core/range.hpp"

namespace opinfer {

inline constexpr double kMissing = std::numeric_limits<double>::quiet_NaN();
inline bool is_missing(double opinion) { return std::isnan(opinion); }

// Whoever is missing for at most this many rounds has only skipped them, and may still be heard.
inline constexpr int kLongestSkip = 3;

// Every agent's opinion at one time; kMissing for one who was not observed.
using State = std::vector<double>;

bool all_missing(const std::vector<double>& values);

// The answers that people could give, where those are few.
struct AnswerScale {
  std::vector<double> levels;       // Rising, in the user's values. Empty for any number.
  std::vector<std::string> labels;  // None, or the word for each level.
  bool ordered = true;              // False for answers such as red, green and blue.

  bool operator==(const AnswerScale&) const = default;
};

// Whom each agent could see at one time: by agent, the sources by rising index.
using Exposure = std::vector<std::vector<int>>;

// The scale on which people average, as a rising function of the user's value v.
struct Transform {
  enum class Kind : std::int8_t {
    kIdentity,  // v
    kLog,       // log(v - low)
    kLogit,     // log(v - low) - log(high - v)
  };

  Kind kind = Kind::kIdentity;
  Range bounds;

  double apply(double value) const;  // Unlimited at a bound and beyond it.
  double invert(double transformed) const;

  bool operator==(const Transform&) const = default;
};

// One discussion: states that lie exactly one step apart. A gap in time is held as states in
// which everyone is missing, so that it can never be taken for a step.
struct Trajectory {
  std::string name;
  std::vector<State> states;
  std::vector<std::string> times;  // A label for each state; empty means 0, 1, 2, ...
  // The user's value, once transformed, is centre + scale * opinion.
  double centre = 0;
  double scale = 1;
  // What was recorded beside the opinions, in the user's values; kMissing where it was not.
  std::vector<std::vector<State>> inputs;  // [input][time][agent]
  std::vector<State> traits;               // [trait][agent]
  std::vector<Exposure> exposure;          // By time. Empty where everyone could see everyone.
  // A discussion of several topics is one trajectory for each. They stand side by side in the
  // panel, in the order of Panel::topics, and have the same times.
  int topic = 0;
  int topic_count = 1;
  std::string condition;  // The treatment in a study.
  Transform transform;

  // The user's value of an opinion, and the reverse. Robust scaling bends what lies further than
  // three units from the centre, which these leave out.
  double value_of(double opinion) const { return transform.invert(centre + scale * opinion); }
  double opinion_of(double value) const { return (transform.apply(value) - centre) / scale; }

  // x(0): the first opinion that each agent gave, which for a latecomer is not in states[0].
  State anchors() const;
  // Whether the agent is missing at this step, in a skip with an opinion on either side.
  bool skips(int agent, int step) const;
  // Whether `target` could see `source` at this time. Beyond the log, its last entry holds.
  bool exposes(int source, int target, int time) const;
  // Drops all times from `count` on.
  void truncate(int count);
};

// Trajectories of any lengths over one set of agents.
struct Panel {
  std::vector<std::string> agents;
  std::vector<Trajectory> trajectories;
  std::vector<std::string> inputs;  // The names of Trajectory::inputs,
  std::vector<std::string> traits;  // and of Trajectory::traits.
  std::vector<std::string> topics;  // Empty for a single topic.
  AnswerScale answers;              // As the user or the file stated it.

  int size() const { return static_cast<int>(agents.size()); }
};

enum class Bridge {
  kHold,         // The last opinion stands, which uses no later one.
  kInterpolate,  // A straight line runs to the next.
};

// The panel with every skip filled in.
Panel with_skips_bridged(const Panel& panel, Bridge bridge);

}  // namespace opinfer
