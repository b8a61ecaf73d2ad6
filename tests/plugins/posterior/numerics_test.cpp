// The Kalman filter and the random effects against dense linear algebra.

#include <gmock/gmock.h>

#include <Eigen/Cholesky>

#include "evidence/random_effects.hpp"
#include "evidence/slip_filter.hpp"

namespace opinfer::posterior {
namespace {

// Two trajectories' errors as r = A u, for independent standard u. One row is a repeat.
struct OneStepErrors {
  static constexpr int kSteps = 6;
  static constexpr int kRows = 2 * kSteps;

  OneStepErrors() {
    const SlipFilter::Law law{.slip_variance = 0.7, .recovery = 0.6, .anchoring = 0.3};
    Random random(2);
    filter.set(law, kRows, [&](int row) {
      const SlipFilter::Row it{0.1 + random.uniform(), row % kSteps == 0, row % kSteps > 0,
                               row != 3};
      const int opening = kRows + row / kSteps * (kSteps + 1);
      const double deviation = it.has_slips ? std::sqrt(law.slip_variance) : 0;
      mixing(row, row) = std::sqrt(it.variance);
      mixing(row, opening + row % kSteps + 1) = deviation;
      mixing(row, opening + row % kSteps) -= law.recovery * deviation;
      mixing(row, opening) -= law.anchoring * deviation;
      return it;
    });
  }

  Eigen::MatrixXd covariance() const { return mixing.lazyProduct(mixing.transpose()); }

  SlipFilter filter;
  Eigen::MatrixXd mixing = Eigen::MatrixXd::Zero(kRows, 2 * kRows + 2);
};

// The filter W must make the rows of W A orthonormal, so that WᵀW is the precision.
TEST(PosteriorNumerics, WhiteningUndoesTheCovarianceOfOneStepErrors) {
  const OneStepErrors errors;
  Eigen::MatrixXd white = errors.mixing;
  for (int column = 0; column < white.cols(); ++column) errors.filter.apply(white.col(column));
  EXPECT_TRUE(white.lazyProduct(white.transpose()).isIdentity(1e-12));

  Eigen::MatrixXd product = errors.covariance();
  const Eigen::LLT<Eigen::MatrixXd> dense(product);
  EXPECT_NEAR(errors.filter.log_determinant(), 2 * std::log(dense.matrixLLT().diagonal().prod()),
              1e-12);
  for (int column = 0; column < product.cols(); ++column) {
    errors.filter.apply(product.col(column));
    errors.filter.apply_transposed(product.col(column));
  }
  EXPECT_TRUE(product.isIdentity(1e-12));
}

// An effect on each trajectory, and one that they share.
TEST(PosteriorNumerics, IntegratedEffectsMatchTheDenseNormalLaw) {
  const OneStepErrors model;
  constexpr int kSteps = OneStepErrors::kSteps;
  Random random(4);
  Eigen::MatrixXd loadings = Eigen::MatrixXd::Zero(2 * kSteps, 3);
  RandomEffects effects;
  for (const auto [column, first, rows] :
       {std::array{0, 0, kSteps}, {1, kSteps, kSteps}, {2, 0, 2 * kSteps}}) {
    Eigen::VectorXd loading(rows);
    for (double& value : loading) value = 2 * random.normal();
    loadings.col(column).segment(first, rows) = loading;
    model.filter.apply(loading.data(), rows, first);
    effects.add(first, loading);
  }
  Eigen::VectorXd errors(2 * kSteps);
  for (double& value : errors) value = random.normal();
  Eigen::VectorXd white = errors;
  model.filter.apply(white);
  effects.whiten(white);

  const Eigen::MatrixXd covariance =
      model.covariance() + loadings.lazyProduct(loadings.transpose());
  const Eigen::LLT<Eigen::MatrixXd> dense(covariance);
  const Eigen::VectorXd solved = dense.solve(errors);
  EXPECT_NEAR(white.squaredNorm(), errors.dot(solved), 1e-9);
  EXPECT_NEAR(model.filter.log_determinant() + effects.log_determinant(),
              2 * std::log(dense.matrixLLT().diagonal().prod()), 1e-9);
  EXPECT_TRUE(
      effects.draw(white, nullptr).isApprox(loadings.transpose().lazyProduct(solved), 1e-9));
}

}  // namespace
}  // namespace opinfer::posterior
