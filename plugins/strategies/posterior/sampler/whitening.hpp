#pragma once

#include <span>
#include <vector>

#include "problem/design_matrix.hpp"
#include "sampler/random_effects.hpp"

// With observation errors e(t), an agent's one-step error is
//
//   r(t) = e(t + 1) - own(t) e(t) - anchor(t) e(0) + fresh(t),
//
// where `own` and `anchor` are the rule's sensitivities, and fresh(t) holds the process noise and
// the neighbours' errors. A Kalman filter on (e(t), e(0)) turns r into independent standard errors.
// See docs/model.md, "Noise".
namespace opinfer::posterior {

inline Eigen::Map<Eigen::VectorXd> as_vector(std::vector<double>& values) {
  return {values.data(), static_cast<Eigen::Index>(values.size())};
}

struct RowNoise {
  bool follows = false;  // Whether the row before ends where this one starts.
  bool opens = false;    // Whether it is the agent's first row of a trajectory.
  bool ignored = false;
  double own = 1;
  double anchor = 0;
  double fresh_variance = 1;
  double error_before = 0;  // The variances of e(t) and e(t + 1).
  double error_after = 0;
  double persistence = 0;  // The correlation of the two.

  // Of r(t), as if no other row were known.
  double variance() const {
    return fresh_variance + error_after + error_before * (own * own + anchor * anchor);
  }
};

// The normal prior of the coefficient on one column of features.
struct EffectPrior {
  int column = 0;
  double mean = 0;
  double deviation = 0;
  bool by_trajectory = false;  // Whether each trajectory has a coefficient of its own.
};

// One value of such a coefficient, which holds on `rows` rows.
struct EffectValue {
  int column;
  int first_row;
  int rows;
  double value;
};

class Whitening {
 public:
  void set(std::span<const RowNoise> rows);
  // From now on every move counts as this much larger than it is given.
  void add_to_moves(std::span<const double> amounts);
  // From now on the errors also hold the features times unknown coefficients, which are integrated
  // out. `level` is the standard deviation in which the variances of set() were given.
  void integrate_out(const RowMatrix& features, std::span<const EffectPrior> priors, double level);
  // Those coefficients, given the errors: drawn, or without `random` their means.
  std::vector<EffectValue> effects(std::span<const double> errors, Random* random) const;

  // The last column holds the moves, and loses what the effects add to them on average.
  void apply(const RowMatrix& raw, RowMatrix& white) const;
  // The Kalman filter alone, on rows that start at `first_row`, as if none came before.
  void filter(const RowMatrix& raw, RowMatrix& white, int first_row = 0) const;
  // The sum of squares of the whitened errors.
  double squares(std::span<const double> errors) const;

  // Of the errors' covariance.
  double log_determinant() const { return log_determinant_ + random_effects_.log_determinant(); }
  // One over each row's variance, as if the rows were independent; 0 for an ignored row.
  const std::vector<double>& precisions() const { return precisions_; }

 private:
  struct Step {
    double keep_now, keep_first;  // 0 where the filter forgets that estimate before this row.
    double own, anchor, persistence;
    double gain_now, gain_first;
    double scale;
  };

  // Calls `take(row, value)` with each filtered error.
  template <typename Take>
  void filter_errors(std::span<const double> errors, const Take& take) const;
  Eigen::VectorXd whitened(std::span<const double> errors) const;

  std::vector<Step> steps_;
  std::vector<double> precisions_;
  double log_determinant_ = 0;

  RandomEffects random_effects_;
  std::vector<EffectValue> effect_means_;  // These two in the order of random_effects_.
  std::vector<double> effect_deviations_;
  Eigen::VectorXd expected_;  // What to take from the filtered moves; empty for nothing.
  double level_ = 1;
};

}  // namespace opinfer::posterior
