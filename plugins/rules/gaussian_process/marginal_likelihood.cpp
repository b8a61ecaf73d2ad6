// Write the covariance of the T targets y as signal^2 C, with C = L L'. The best signal^2 is
// y' C^-1 y / T, and what is left to minimise is det(C)^(1/T) y' C^-1 y. That is the squared norm
// of det(L)^(1/T) L^-1 y, so a least-squares solver maximises the marginal likelihood exactly.

#include "marginal_likelihood.hpp"

#include <Eigen/Cholesky>
#include <array>
#include <cmath>
#include <limits>

#include "opinfer/solvers/nonlinear.hpp"

namespace opinfer::gaussian_process {
namespace {

// The logarithms of the length scale, in units of the largest input, and of noise^2 / signal^2.
using LogParameters = std::array<double, 2>;
const LogParameters kLowest{std::log(1e-5), std::log(1e-10)};
const LogParameters kHighest{std::log(1e5), std::log(1e4)};

class Likelihood {
 public:
  Likelihood(const Eigen::MatrixXd& inputs, Eigen::VectorXd targets)
      : targets_(std::move(targets)), distances_(inputs.cols(), inputs.cols()) {
    for (Eigen::Index t = 0; t < inputs.cols(); ++t) {
      distances_.col(t) = (inputs.colwise() - inputs.col(t)).colwise().squaredNorm().transpose();
    }
  }

  Eigen::LLT<Eigen::MatrixXd> factor(std::span<const double> x) const {
    Eigen::MatrixXd covariance = (-0.5 * scaled_distances(x)).exp();
    covariance.diagonal().array() += std::exp(x[1]);
    return covariance.llt();
  }

  void evaluate(std::span<const double> x, std::span<double> residuals,
                std::span<double> jacobian) const {
    const Eigen::Index count = targets_.size();
    Eigen::Map<Eigen::VectorXd> result(residuals.data(), count);
    const auto cholesky = factor(x);
    if (cholesky.info() != Eigen::Success) {
      result.setConstant(std::numeric_limits<double>::infinity());
      return;
    }
    const double volume = std::exp(cholesky.matrixLLT().diagonal().array().log().mean());
    result = volume * cholesky.matrixL().solve(targets_);
    if (jacobian.empty()) return;

    const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(count, count);
    const Eigen::ArrayXXd scaled = scaled_distances(x);
    const std::array<Eigen::MatrixXd, 2> slopes{scaled * (-0.5 * scaled).exp(),
                                                std::exp(x[1]) * identity};
    for (int k = 0; k < slopes.size(); ++k) {
      // L^-1 dL is the lower triangle of L^-1 dC L^-T, with its diagonal halved.
      Eigen::MatrixXd change = cholesky.matrixL().solve(slopes[k]).transpose();
      cholesky.matrixL().solveInPlace(change);
      change.diagonal() /= 2;
      for (Eigen::Index t = 0; t < count; ++t) {
        jacobian[2 * t + k] =
            change.trace() / count * result[t] - change.row(t).head(t + 1).dot(result.head(t + 1));
      }
    }
  }

  // The likelihood has several peaks, so the solver starts from the best point of a coarse grid.
  LogParameters start() const {
    LogParameters best{0, 0};
    double least = std::numeric_limits<double>::infinity();
    Eigen::VectorXd residuals(targets_.size());
    for (const double length : {0.1, 1.0, 10.0, 100.0}) {
      for (const double ratio : {1e-8, 1e-4, 1e-1}) {
        const LogParameters x{std::log(length), std::log(ratio)};
        evaluate(x, {residuals.data(), static_cast<std::size_t>(residuals.size())}, {});
        if (residuals.norm() >= least) continue;
        least = residuals.norm();
        best = x;
      }
    }
    return best;
  }

 private:
  Eigen::ArrayXXd scaled_distances(std::span<const double> x) const {
    return distances_.array() * std::exp(-2 * x[0]);
  }

  Eigen::VectorXd targets_;
  Eigen::MatrixXd distances_;  // Squared.
};

}  // namespace

Posterior most_likely(const Eigen::MatrixXd& inputs, const Eigen::VectorXd& targets) {
  const double unit = std::max(inputs.lpNorm<Eigen::Infinity>(), targets.lpNorm<Eigen::Infinity>());
  if (unit == 0) return {.coefficients = targets};
  const Eigen::VectorXd y = targets / unit;
  const Likelihood likelihood(inputs / unit, y);

  LogParameters x = likelihood.start();
  solve_nonlinear({.residual_count = static_cast<int>(y.size()),
                   .evaluate = [&](auto... arguments) { likelihood.evaluate(arguments...); },
                   .lower = {kLowest.begin(), kLowest.end()},
                   .upper = {kHighest.begin(), kHighest.end()}},
                  x, {.max_iterations = 50, .function_tolerance = 1e-6, .initial_damping = 1e-2});

  const Eigen::VectorXd coefficients = likelihood.factor(x).solve(y);
  const double signal = unit * std::sqrt(std::max(0.0, y.dot(coefficients)) / y.size());
  return {unit * std::exp(x[0]), signal, signal * std::exp(x[1] / 2), unit * coefficients};
}

}  // namespace opinfer::gaussian_process
