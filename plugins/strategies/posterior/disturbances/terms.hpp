#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "opinfer/core/disturbance.hpp"
#include "sampler/whitening.hpp"

// The disturbances that may act on a panel, and their features. A new kind of disturbance is one
// more term here. See docs/model.md, "Disturbances".
namespace opinfer::posterior {

// Among fewer agents, a pull towards the others' mean is simply an edge from each.
inline constexpr int kSmallestCrowd = 5;

// A term that acts on all agents or on none, with coefficients c_i ~ N(μ, τ²).
struct SharedTerm {
  Disturbance::Kind kind;
  double prior_probability;
  int input = 0;
  int lead = 0;
  double unit = 1;  // The coefficient at which the term alone would be as large as the moves.

  bool has_series() const {
    return kind == Disturbance::Kind::kSource || kind == Disturbance::Kind::kShock;
  }
  // A pull draws the agent towards something, so μ is not negative.
  bool is_pull() const {
    return kind == Disturbance::Kind::kSource || kind == Disturbance::Kind::kGroupMean ||
           kind == Disturbance::Kind::kSettling;
  }
};

// A term that each agent has at a strength of its own, mostly 0.
struct PersonalTerm {
  Disturbance::Kind kind;
  std::vector<EffectPrior> effects;  // At strength 1. The first is the pull.
};

class Terms {
 public:
  // The columns that follow those of the shared terms.
  enum PersonalColumn {
    kAnchorGap,   // x_i(0) - x_i(t)
    kOpeningGap,  // m(0) - x_i(0)
    kConstant,
    kMeanGap,  // m(t) - x_i(t)
    kCourse,   // From here on, the main courses that members take relative to their mean.
  };
  static constexpr int kCourses = 3;

  explicit Terms(const Problem& problem);

  int column(PersonalColumn personal_column) const { return shared.size() + personal_column; }
  // The index of the first shared term of this kind, or their count if there is none.
  int first_of(Disturbance::Kind kind) const {
    return std::ranges::find(shared, kind, &SharedTerm::kind) - shared.begin();
  }
  // The place of a transition among the steps of all trajectories, laid end to end.
  int step_of(const Transition& row) const { return first_steps[row.trajectory] + row.step; }

  std::vector<SharedTerm> shared;
  std::vector<PersonalTerm> personal;
  // By agent, in spreads: a column for each shared term, without its series, then the personal
  // columns. A source is measured from the opening mean.
  std::vector<RowMatrix> features;
  std::vector<int> first_steps;       // By trajectory, and then the total.
  std::vector<double> opening_means;  // By trajectory, in the data's units.

 private:
  void list_terms(const Problem& problem);
  void set_units(const Problem& problem);
};

}  // namespace opinfer::posterior
