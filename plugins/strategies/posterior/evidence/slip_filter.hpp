#pragma once

#include <Eigen/Core>
#include <vector>

#include "problem/mathematics.hpp"

namespace opinfer::posterior {

// With slips e(t) ~ N(0, s²) in what an agent says, the error of its move is
//
//   r(t) = ξ(t) + e(t + 1) - ρ e(t) - β e(0),   ξ(t) ~ N(0, v(t)).
//
// A Kalman filter on (e(t), e(0)) turns r into independent standard errors, which integrates the
// slips out. See docs/model.md, "Noise".
class SlipFilter {
 public:
  struct Law {
    double slip_variance = 0;  // s²
    double recovery = 0;       // ρ
    double anchoring = 0;      // β
  };
  struct Row {
    double variance;  // v(t)
    bool opens;       // Whether it is the agent's first row of a trajectory,
    bool follows;     // or starts where the row before ends.
    bool has_slips;   // Otherwise r(t) = ξ(t).
  };

  // `row_at(index)` gives a Row.
  template <typename RowAt>
  void set(const Law& law, int rows, const RowAt& row_at);

  // Whitens the errors of the rows from `first` on, which must open a trajectory. A Value is a
  // number, or an array of several columns' numbers.
  template <typename Value, typename Scalar = double>
  void apply(Value* errors, int count, int first = 0) const {
    const Step* step = steps_.data() + first;
    if (count == 0) return;
    if (is_diagonal_) {
      for (int row = 0; row < count; ++row) errors[row] *= static_cast<Scalar>(step[row].scale);
      return;
    }
    Value now = 0 * errors[0];
    Value opening = now;
    for (int row = 0; row < count; ++row, ++step) {
      const Value surprise = errors[row] + static_cast<Scalar>(step->of_now) * now +
                             static_cast<Scalar>(step->of_opening) * opening;
      now = static_cast<Scalar>(step->gain_now) * surprise;
      opening = static_cast<Scalar>(step->keeps_opening) * opening +
                static_cast<Scalar>(step->gain_opening) * surprise;
      errors[row] = static_cast<Scalar>(step->scale) * surprise;
    }
  }
  void apply(Eigen::Ref<Eigen::VectorXd> errors) const { apply(errors.data(), errors.size()); }

  // The transposed filter. After apply(), the result is the errors times their precision matrix.
  void apply_transposed(Eigen::Ref<Eigen::VectorXd> whitened) const {
    double now = 0;
    double opening = 0;
    for (int row = static_cast<int>(steps_.size()) - 1; row >= 0; --row) {
      const Step& step = steps_[row];
      whitened[row] =
          step.scale * whitened[row] + step.gain_now * now + step.gain_opening * opening;
      now = step.of_now * whitened[row];
      opening = step.keeps_opening * opening + step.of_opening * whitened[row];
    }
  }

  double log_determinant() const { return log_determinant_; }  // Of the errors' covariance.

 private:
  struct Step {
    double of_now, of_opening, keeps_opening, gain_now, gain_opening, scale;
  };

  std::vector<Step> steps_;
  bool is_diagonal_ = true;
  double log_determinant_ = 0;
};

// With h = ρ e(t) + β e(0), a row has the variance S = v + s² + Var h, given the earlier ones. The
// gain of e(t + 1) or e(0) is its covariance with r over S, and the log determinant is Σ log S.
template <typename RowAt>
void SlipFilter::set(const Law& law, int rows, const RowAt& row_at) {
  steps_.resize(rows);
  is_diagonal_ = law.slip_variance == 0;
  LogProduct determinant;
  // The covariance of (e(t), e(0)), given the rows so far.
  double now = 0;
  double opening = 0;
  double both = 0;
  for (int index = 0; index < rows; ++index) {
    const Row row = row_at(index);
    if (!row.follows) {
      now = law.slip_variance;
      both = row.opens ? now : 0;
    }
    if (row.opens) opening = now;
    const double in = row.has_slips ? 1 : 0;
    const double with_now = in * (law.recovery * now + law.anchoring * both);
    const double with_opening = in * (law.recovery * both + law.anchoring * opening);
    const double variance = row.variance + in * law.slip_variance + law.recovery * with_now +
                            law.anchoring * with_opening;
    const double precision = 1 / variance;
    Step& step = steps_[index];
    step = {.of_now = row.follows ? in * law.recovery : 0,
            .of_opening = row.opens ? 0 : in * law.anchoring,
            .keeps_opening = row.opens ? 0.0 : 1.0,
            .gain_now = in * law.slip_variance * precision,
            .gain_opening = -with_opening * precision,
            .scale = std::sqrt(precision)};
    now = law.slip_variance * (1 - step.gain_now);
    both = step.gain_now * with_opening;
    opening += step.gain_opening * with_opening;
    determinant.multiply(variance);
  }
  log_determinant_ = determinant.log();
}

}  // namespace opinfer::posterior
