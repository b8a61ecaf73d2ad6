#pragma once

#include <Eigen/Core>
#include <vector>

#include "model/priors.hpp"
#include "problem/timeline.hpp"

// The disturbances that may act on a panel, and their features. See docs/model.md, "Disturbances".
namespace opinfer::posterior {

// A term that acts on all agents or on none, with loadings c_i ~ N(μ, τ²).
struct SharedTerm {
  Disturbance::Kind kind;
  double prior_probability;
  int input = 0;
  int lead = 0;
  double unit = 1;  // The loading at which the term alone would be as large as the moves.

  bool has_series() const {
    return kind == Disturbance::Kind::kSource || kind == Disturbance::Kind::kShock;
  }
  // A pull draws the agent towards something, so μ is not negative.
  bool is_pull() const {
    return kind == Disturbance::Kind::kSource || kind == Disturbance::Kind::kGroupMean ||
           kind == Disturbance::Kind::kSettling;
  }
};

// One of the normal coefficients of a personal term, at strength 1.
struct PersonalEffect {
  enum Feature {
    kAnchorGap,   // x_i(0) - x_i(t)
    kOpeningGap,  // m(0) - x_i(0)
    kConstant,
    kMeanGap,  // m_i(t) - x_i(t)
    kCourse,   // From here on, the main courses that members take relative to their mean.
  };

  int feature;
  double mean;
  double deviation;
  bool by_trajectory = false;  // Whether each trajectory has a coefficient of its own.
};

// A term that each agent has at a strength of its own, mostly 0.
struct PersonalTerm {
  Disturbance::Kind kind;
  double prior_count;                   // Of the agents at each strength above 0.
  std::vector<PersonalEffect> effects;  // The first is the pull.
};

class Terms {
 public:
  Terms(const Problem& problem, const Timeline& timeline, const Priors& priors);

  // The index of the first shared term of this kind, or their count if there is none.
  int first_of(Disturbance::Kind kind) const {
    return std::ranges::find(shared, kind, &SharedTerm::kind) - shared.begin();
  }

  // In spreads, and without any series. A source is measured from the opening mean.
  double feature(const SharedTerm& term, const Transition& row) const;
  double feature(const PersonalEffect& effect, const Transition& row) const;

  std::vector<SharedTerm> shared;
  std::vector<PersonalTerm> personal;

 private:
  void list_terms(const Problem& problem, const Priors& priors);
  void set_units(const Problem& problem);
  double mean_gap(const Transition& row) const;

  const Timeline& timeline_;
  double per_spread_;
  std::vector<Eigen::MatrixXd> courses_;  // By trajectory: a row for each step.
};

}  // namespace opinfer::posterior
