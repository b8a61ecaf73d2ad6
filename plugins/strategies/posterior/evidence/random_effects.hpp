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
  int size() const { return static_cast<int>(effects_.size()); }
  void clear();

  // `loading` is u on the rows from `first_row` on. Effects on one trajectory go in first, by
  // rising row, and then those on all rows.
  void add(int first_row, const Eigen::Ref<const Eigen::VectorXd>& loading);

  void whiten(Eigen::Ref<Eigen::VectorXd> errors) const;

  // The same where each error is an array of several columns' numbers, in single precision.
  template <typename Array>
  void whiten_each(Array* errors) const {
    for (const Effect& effect : effects_) {
      Array* const rows = errors + effect.first_row;
      const double* const loading = loadings_.data() + effect.place;
      Array along = Array::Zero();
      for (int row = 0; row < effect.rows; ++row)
        along += static_cast<float>(loading[row]) * rows[row];
      along *= static_cast<float>(effect.shrink);
      for (int row = 0; row < effect.rows; ++row)
        rows[row] -= static_cast<float>(loading[row]) * along;
    }
  }

  // Every θ in the order of add(), given the whitened r: drawn, or without `random` its mean.
  Eigen::VectorXd draw(Eigen::VectorXd whitened, Random* random) const;

  double log_determinant() const { return 2 * log_stretch_; }

 private:
  struct Effect {
    int first_row;
    int rows;
    int place;       // In loadings_.
    double stretch;  // sqrt(1 + uᵀu)
    double shrink;   // The factor of u uᵀ in W.
  };

  Eigen::Map<const Eigen::VectorXd> loading_of(const Effect& effect) const {
    return {loadings_.data() + effect.place, effect.rows};
  }

  std::vector<Effect> effects_;
  std::vector<double> loadings_;
  double log_stretch_ = 0;
};

}  // namespace opinfer::posterior
