#include <gmock/gmock.h>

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

// r = A u for independent standard u, so the filter W must make the rows of W A orthonormal.
TEST(PosteriorNumerics, WhiteningUndoesTheCovarianceOfOneStepErrors) {
  constexpr int kRows = 6;
  constexpr double kObservationVariance = 0.7;
  const double error = std::sqrt(kObservationVariance);
  Random random(2);
  std::vector<RowNoise> rows;
  RowMatrix mixing = RowMatrix::Zero(kRows, 2 * kRows + 1);
  for (int t = 0; t < kRows; ++t) {
    const RowNoise& row = rows.emplace_back(RowNoise{.follows = t > 0,
                                                     .opens = t == 0,
                                                     .own = random.uniform(),
                                                     .anchor = random.uniform(),
                                                     .fresh_variance = 0.1 + random.uniform()});
    mixing(t, t + 1) += error;
    mixing(t, t) -= row.own * error;
    mixing(t, 0) -= row.anchor * error;
    mixing(t, kRows + 1 + t) = std::sqrt(row.fresh_variance);
  }
  Whitening whitening;
  whitening.set(rows, kObservationVariance);
  RowMatrix white;
  whitening.apply(mixing, white);
  EXPECT_TRUE(white.lazyProduct(white.transpose()).isIdentity(1e-12));

  RowMatrix filter;
  whitening.apply(RowMatrix::Identity(kRows, kRows), filter);
  EXPECT_NEAR(whitening.log_determinant(), -2 * std::log(filter.diagonal().prod()), 1e-12);
  EXPECT_NEAR(whitening.squares(std::vector<double>(kRows, 1)),
              filter.rowwise().sum().squaredNorm(), 1e-12);
}

}  // namespace
}  // namespace opinfer::posterior
