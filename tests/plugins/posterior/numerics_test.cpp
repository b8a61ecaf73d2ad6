#include <gmock/gmock.h>

#include <Eigen/Cholesky>
#include <numbers>

#include "sampler/probability.hpp"
#include "sampler/whitening.hpp"

namespace opinfer::posterior {
namespace {

TEST(PosteriorNumerics, TablesAndSeriesMatchTheLibrary) {
  for (int step = 0; step < 100; ++step) {
    const double z = -7.9 + 0.13 * step;
    EXPECT_NEAR(log_normal_cdf(z), std::log(std::erfc(-z / std::numbers::sqrt2) / 2), 1e-3);
    EXPECT_NEAR(log_factorial(0.37 * step), std::lgamma(0.37 * step + 1), 1e-5);
  }
  EXPECT_NEAR(std::exp(log_normal_mass({1, 5}, 3, 2)), 0.6827, 1e-3);
  EXPECT_NEAR(std::exp(log_beta_binomial(1, 3)), 1.0 / 12, 1e-5);
}

TEST(PosteriorNumerics, MetropolisKeepsItsTarget) {
  Random random(1);
  double value = 0;
  double sum = 0;
  double squares = 0;
  constexpr int kDraws = 20000;
  for (int k = 0; k < kDraws; ++k) {
    metropolis_steps(5, value, 8, random, [](double at) { return -square(at - 3) / 8; });
    sum += value;
    squares += square(value - 3);
  }
  EXPECT_NEAR(sum / kDraws, 3, 0.1);
  EXPECT_NEAR(squares / kDraws, 4, 0.3);
}

TEST(PosteriorNumerics, TruncatedNormalsAndChiSquaredMatchTheirFormulas) {
  Random random(3);
  for (const double mean : {1.0, -3.0}) {
    constexpr int kDraws = 20000;
    double sum = 0;
    for (int k = 0; k < kDraws; ++k) sum += draw_positive_normal(mean, 1, random);
    const double density = std::exp(-mean * mean / 2) / std::sqrt(2 * std::numbers::pi);
    EXPECT_NEAR(sum / kDraws, mean + density / std::exp(log_normal_cdf(mean)), 0.02);
  }
  EXPECT_NEAR(chi_squared_cdf(3, 2), 1 - std::exp(-1.5), 1e-5);
  EXPECT_NEAR(chi_squared_cdf(0.04, 1), std::erf(std::sqrt(0.02)), 1e-5);
}

// One trajectory's errors as r = A u, for independent standard u.
struct OneStepErrors {
  static constexpr int kRows = 6;

  OneStepErrors() {
    constexpr double kVariance = 0.7;
    Random random(2);
    RowMatrix record = RowMatrix::Zero(kRows + 1, 2 * kRows + 1);  // e(t)
    record(0, 0) = std::sqrt(kVariance);
    for (int t = 0; t < kRows; ++t) {
      const RowNoise& row = rows.emplace_back(RowNoise{.follows = t > 0,
                                                       .opens = t == 0,
                                                       .own = random.uniform(),
                                                       .anchor = random.uniform(),
                                                       .fresh_variance = 0.1 + random.uniform(),
                                                       .error_before = kVariance,
                                                       .error_after = kVariance,
                                                       .persistence = random.uniform()});
      record.row(t + 1) = row.persistence * record.row(t);
      record(t + 1, t + 1) = std::sqrt(kVariance * (1 - square(row.persistence)));
      mixing.row(t) = record.row(t + 1) - row.own * record.row(t) - row.anchor * record.row(0);
      mixing(t, kRows + 1 + t) = std::sqrt(row.fresh_variance);
    }
  }

  std::vector<RowNoise> rows;
  RowMatrix mixing = RowMatrix::Zero(kRows, 2 * kRows + 1);
};

// The filter W must make the rows of W A orthonormal.
TEST(PosteriorNumerics, WhiteningUndoesTheCovarianceOfOneStepErrors) {
  const OneStepErrors errors;
  const int rows = OneStepErrors::kRows;
  Whitening whitening;
  whitening.set(errors.rows);
  RowMatrix white;
  whitening.apply(errors.mixing, white);
  EXPECT_TRUE(white.lazyProduct(white.transpose()).isIdentity(1e-12));

  RowMatrix filter;
  whitening.apply(RowMatrix::Identity(rows, rows), filter);
  EXPECT_NEAR(whitening.log_determinant(), -2 * std::log(filter.diagonal().prod()), 1e-12);
  EXPECT_NEAR(whitening.squares(std::vector<double>(rows, 1)), filter.rowwise().sum().squaredNorm(),
              1e-12);
}

// Two trajectories, with one effect that they share and one of their own.
TEST(PosteriorNumerics, IntegratedEffectsMatchTheDenseNormalLaw) {
  const OneStepErrors one;
  const int rows = OneStepErrors::kRows;
  constexpr double kLevel = 0.3;
  std::vector<RowNoise> both = one.rows;
  both.insert(both.end(), one.rows.begin(), one.rows.end());
  Random random(4);
  RowMatrix features(2 * rows, 2);
  for (double& value : features.reshaped()) value = random.normal();
  std::vector<double> errors(both.size());
  for (double& value : errors) value = random.normal();
  Whitening whitening;
  whitening.set(both);
  whitening.integrate_out(features, std::vector<EffectPrior>{{0, 0.4, 0.5}, {1, 0, 2, true}},
                          kLevel);

  RowMatrix covariance =
      square(0.5 / kLevel) * features.col(0).lazyProduct(features.col(0).transpose());
  for (const int first : {0, rows}) {
    const Eigen::VectorXd own = features.col(1).segment(first, rows) * 2 / kLevel;
    covariance.block(first, first, rows, rows) +=
        one.mixing.lazyProduct(one.mixing.transpose()) + own.lazyProduct(own.transpose());
  }
  const Eigen::LLT<Eigen::MatrixXd> dense(covariance);
  const Eigen::VectorXd centred = as_vector(errors) - 0.4 * features.col(0);
  const Eigen::VectorXd solved = dense.solve(centred);
  EXPECT_NEAR(whitening.squares(errors), centred.dot(solved), 1e-9);
  EXPECT_NEAR(whitening.log_determinant(), 2 * std::log(dense.matrixLLT().diagonal().prod()), 1e-9);
  const std::vector<EffectValue> means = whitening.effects(errors, nullptr);
  ASSERT_EQ(means.size(), 3);
  EXPECT_NEAR(means[0].value,
              square(2 / kLevel) * features.col(1).head(rows).dot(solved.head(rows)), 1e-9);
  EXPECT_NEAR(means[2].value, 0.4 + square(0.5 / kLevel) * features.col(0).dot(solved), 1e-9);
}

}  // namespace
}  // namespace opinfer::posterior
