#pragma once

#include <Eigen/Core>

namespace opinfer::gaussian_process {

// The kernel is signal^2 exp(-|a - b|^2 / (2 length_scale^2)), plus white noise.
struct Posterior {
  double length_scale = 1;
  double signal = 0;
  double noise = 0;
  // The mean at z is sum_t coefficients[t] exp(-|z - input_t|^2 / (2 length_scale^2)).
  Eigen::VectorXd coefficients;
};

// The zero-mean process of greatest marginal likelihood. `inputs` has a column for each target.
Posterior most_likely(const Eigen::MatrixXd& inputs, const Eigen::VectorXd& targets);

}  // namespace opinfer::gaussian_process
