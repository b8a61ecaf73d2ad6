#pragma once

#include <Eigen/Core>
#include <vector>

#include "opinfer/core/random.hpp"

namespace opinfer::posterior {

// Integrates normal effects out of standard errors. With r = u θ + e, θ ~ N(0, 1) and e ~ N(0, I),
// the covariance of r is I + u uᵀ, and
//
//   W = I - (1 - 1 / sqrt(1 + uᵀu)) u uᵀ / uᵀu
//
// makes it I again (Sherman and Morrison, 1950). Each further effect is first carried through the
// earlier W. See docs/model.md, "Evidence".
class RandomEffects {
 public:
  bool empty() const { return effects_.empty(); }
  void clear();
  // `loading` is u on the rows from `first_row` on. Effects on one trajectory go in first, by
  // rising row, and then those on all rows.
  void add(int first_row, const Eigen::VectorXd& loading);

  template <typename Matrix>
  void whiten(Matrix& columns) const {
    for (const Effect& effect : effects_) {
      auto rows = columns.middleRows(effect.first_row, effect.rows);
      const auto along = (effect.shrink * loading_of(effect).transpose() * rows).eval();
      rows.noalias() -= loading_of(effect) * along;
    }
  }

  // Every θ in the order of add(), given the whitened r: drawn, or without `random` its mean.
  std::vector<double> draw(Eigen::VectorXd whitened, Random* random) const;
  double log_determinant() const { return log_determinant_; }

 private:
  struct Effect {
    int first_row;
    int rows;
    int place;       // In loadings_.
    double stretch;  // sqrt(1 + uᵀu)
    double shrink;   // The factor of u uᵀ in W.
  };

  Eigen::Map<const Eigen::VectorXd> loading_of(const Effect& effect) const {
    return {&loadings_[effect.place], effect.rows};
  }

  std::vector<Effect> effects_;
  std::vector<double> loadings_;
  double log_determinant_ = 0;
};

}  // namespace opinfer::posterior
