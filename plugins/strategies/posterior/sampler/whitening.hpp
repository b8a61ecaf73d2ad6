#pragma once

#include <span>
#include <vector>

#include "problem/design.hpp"

// With observation errors e(t), an agent's one-step error is
//
//   r(t) = e(t + 1) - own(t) e(t) - anchor(t) e(0) + fresh(t),
//
// where `own` and `anchor` are the rule's sensitivities, and fresh(t) holds the process noise and
// the neighbours' errors. A Kalman filter on (e(t), e(0)) turns r into independent standard errors.
namespace opinfer::posterior {

struct RowNoise {
  bool follows = false;  // Whether the row before ends where this one starts.
  bool opens = false;    // Whether it is the agent's first row of a trajectory.
  bool ignored = false;
  double own = 1;
  double anchor = 0;
  double fresh_variance = 1;
};

class Whitening {
 public:
  void set(std::span<const RowNoise> rows, double observation_variance);

  void apply(const RowMatrix& raw, RowMatrix& white) const;
  // The sum of squares of the whitened errors.
  double squares(std::span<const double> errors) const;

  // Of the errors' covariance.
  double log_determinant() const { return log_determinant_; }
  // One over each row's variance, as if the rows were independent; 0 for an ignored row.
  const std::vector<double>& precisions() const { return precisions_; }

 private:
  struct Step {
    double keep_now, keep_first;  // 0 where the filter forgets that estimate before this row.
    double own, anchor;
    double gain_now, gain_first;
    double scale;
  };

  std::vector<Step> steps_;
  std::vector<double> precisions_;
  double log_determinant_ = 0;
};

}  // namespace opinfer::posterior
