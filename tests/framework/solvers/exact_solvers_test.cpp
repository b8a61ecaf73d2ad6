#include <gtest/gtest.h>

#include <Eigen/LU>
#include <bit>
#include <cmath>
#include <csignal>
#include <thread>

#include "opinfer/core/random.hpp"
#include "opinfer/solvers/least_l1.hpp"
#include "opinfer/solvers/least_squares.hpp"

namespace opinfer {
namespace {

using Eigen::MatrixXd;
using Eigen::VectorXd;

enum class Conditioning { kGeneral, kRankDeficient, kConverging };

MatrixXd gaussian_matrix(int rows, int columns, Random& random) {
  MatrixXd matrix(rows, columns);
  for (int k = 0; k < matrix.size(); ++k) matrix(k) = random.normal();
  return matrix;
}

MatrixXd conditioned_matrix(Conditioning kind, int rows, int columns, Random& random) {
  MatrixXd matrix = gaussian_matrix(rows, columns, random);
  if (kind == Conditioning::kRankDeficient) {
    matrix = gaussian_matrix(rows, 2, random).lazyProduct(gaussian_matrix(2, columns, random));
    matrix.col(columns - 1) = matrix.col(0);
  } else if (kind == Conditioning::kConverging) {  // The states of a group that nears consensus.
    for (int t = 1; t < rows; ++t) {
      for (int j = 0; j < columns; ++j) {
        matrix(t, j) = 0.2 * matrix(t - 1, j) + 0.2 * matrix(t - 1, (j + 1) % columns) +
                       0.6 * matrix.row(t - 1).mean();
      }
    }
  }
  return matrix;
}

// Every kind of bound: none, one, two, and two that are equal.
Box random_box(int size, Random& random) {
  Box box = Box::uniform(size, -kUnlimited, kUnlimited);
  for (int j = 0; j < size; ++j) {
    const double low = random.uniform({-0.5, 0.1});
    if (random.chance(0.8)) box.lower[j] = low;
    if (random.chance(0.5)) box.upper[j] = low + (random.chance(0.2) ? 0 : random.uniform());
  }
  return box;
}

class ExactSolvers : public testing::TestWithParam<Conditioning> {};
INSTANTIATE_TEST_SUITE_P(Matrices, ExactSolvers,
                         testing::Values(Conditioning::kGeneral, Conditioning::kRankDeficient,
                                         Conditioning::kConverging));

// At an optimum, one multiplier is at most the slope of every entry that can rise, and at least
// that of every entry that can fall. Without a total, it is 0.
TEST_P(ExactSolvers, LeastSquaresMeetsTheKarushKuhnTuckerConditions) {
  Random random(1);
  for (int trial = 0; trial < 300; ++trial) {
    SCOPED_TRACE(trial);
    const int rows = 1 + random.below(16);
    const int columns = 2 + random.below(9);
    LeastSquaresProblem problem{conditioned_matrix(GetParam(), rows, columns, random),
                                gaussian_matrix(rows, 1, random), random_box(columns, random)};
    const VectorXd inside = problem.box.nearest_to(gaussian_matrix(columns, 1, random));
    if (trial % 2 == 0) problem.total = inside.sum();
    if (trial % 3 == 0) problem.target = problem.matrix * inside;

    const VectorXd y = solve_least_squares(problem).value_or(VectorXd());
    ASSERT_EQ(y.size(), columns);
    EXPECT_TRUE(problem.box.contains(y));
    const double rounding = 1e-11 * (1 + y.norm());
    EXPECT_NEAR(y.sum(), problem.total.value_or(y.sum()), rounding);
    const VectorXd residual = problem.matrix * y - problem.target;
    EXPECT_LE(residual.norm(), (problem.matrix * inside - problem.target).norm() + rounding);

    Range multiplier = problem.total ? Range{} : Range{0, 0};
    for (int j = 0; j < columns; ++j) {
      const double slope = problem.matrix.col(j).dot(residual);
      if (y[j] < problem.box.upper[j] - 1e-12) multiplier.high = std::min(multiplier.high, slope);
      if (y[j] > problem.box.lower[j] + 1e-12) multiplier.low = std::max(multiplier.low, slope);
    }
    EXPECT_LE(multiplier.low, multiplier.high + 100 * rounding);
  }
}

TEST(LeastSquares, TakesTheLeastNormAmongManyOptima) {
  // y0 + 2 y1 + 3 y2 = 3 and y0 + y1 + y2 = 1.
  const auto y = solve_least_squares({Eigen::RowVector3d(1, 2, 3), VectorXd::Constant(1, 3),
                                      Box::uniform(3, -kUnlimited, kUnlimited), 1});
  EXPECT_LT((y.value_or(VectorXd::Zero(3)) - Eigen::Vector3d(-1, 2, 5) / 6).norm(), 1e-14);
  const auto without_rows =
      solve_least_squares({MatrixXd(0, 4), VectorXd(0), Box::uniform(4, 0, 1), 1});
  EXPECT_LT((without_rows.value_or(VectorXd::Zero(4)).array() - 0.25).abs().maxCoeff(), 1e-15);
}

TEST(LeastSquares, ReportsWhatItCannotSolve) {
  const MatrixXd identity = MatrixXd::Identity(2, 2);
  const VectorXd ones = VectorXd::Ones(2);
  EXPECT_FALSE(solve_least_squares({identity, ones, Box::uniform(2, 0.6, 1), 1}));
  EXPECT_FALSE(solve_least_squares({identity, ones, Box::uniform(2, 1, 0)}));
  EXPECT_FALSE(solve_least_squares({identity, ones * kUnlimited, Box::uniform(2, 0, 1)}));
  EXPECT_THROW(solve_least_squares({identity, ones, Box::uniform(3, 0, 1)}), std::invalid_argument);
}

// Some optimum has independent columns, so the least norm over all square subsystems is the answer.
double least_norm_by_enumeration(const MatrixXd& matrix, const VectorXd& target, unsigned allowed) {
  double least = kUnlimited;
  for (unsigned subset = 0; subset <= allowed; ++subset) {
    if ((subset & ~allowed) != 0 || std::popcount(subset) != 3) continue;
    Eigen::Matrix3d square;
    for (int j = 0, k = 0; j < matrix.cols(); ++j) {
      if ((subset >> j & 1) != 0) square.col(k++) = matrix.col(j);
    }
    least = std::min(least, (square.inverse() * Eigen::Vector3d(target)).lpNorm<1>());
  }
  return least;
}

TEST(LeastL1, WarmStartsFindTheBestVertex) {
  Random random(2);
  for (int trial = 0; trial < 20; ++trial) {
    const LeastL1Problem problem{gaussian_matrix(3, 7, random), gaussian_matrix(3, 1, random),
                                 Box::uniform(7, -kUnlimited, kUnlimited)};
    LeastL1 solver(problem);
    for (int barred = 0; barred < 7; ++barred) {
      Box box = problem.box;
      box.lower[barred] = box.upper[barred] = 0;
      const VectorXd y = solver.solve_within(box).value_or(VectorXd::Zero(7));
      EXPECT_LT((problem.matrix * y - problem.target).norm(), 1e-9);
      EXPECT_NEAR(y.lpNorm<1>(),
                  least_norm_by_enumeration(problem.matrix, problem.target, 127 & ~(1U << barred)),
                  1e-8);
    }
  }
}

// y is optimal if a dual vector u has |a_j' u| <= costs_j, with equality and y_j's sign on y's
// support. Here u comes first, and the costs and y are made to suit it.
TEST_P(ExactSolvers, LeastL1ReachesTheValueOfADualCertificate) {
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    SCOPED_TRACE(trial);
    const int rows = 1 + random.below(20);
    const int columns = 3 + random.below(18);
    LeastL1Problem problem{.matrix = conditioned_matrix(GetParam(), rows, columns, random),
                           .box = Box::uniform(columns, -2, kUnlimited)};
    const VectorXd prices =
        problem.matrix.transpose().lazyProduct(gaussian_matrix(rows, 1, random));
    problem.costs = prices.cwiseAbs();
    VectorXd optimum = VectorXd::Zero(columns);
    for (int j = 0; j < columns; ++j) {
      if (random.chance(0.3)) {
        optimum[j] = std::copysign(random.uniform(), prices[j]);
      } else {
        problem.costs[j] += random.uniform();
      }
    }
    problem.target = problem.matrix * optimum;

    const VectorXd y = LeastL1(problem).solution().value_or(VectorXd());
    ASSERT_EQ(y.size(), columns);
    EXPECT_TRUE(problem.box.contains(y));
    EXPECT_LT((problem.matrix * y - problem.target).norm(), 1e-6);
    EXPECT_NEAR(problem.costs.dot(y.cwiseAbs()), problem.costs.dot(optimum.cwiseAbs()), 1e-5);
  }
}

TEST(LeastL1, TellsInfeasibleFromFeasible) {
  const Box unit = Box::uniform(2, 0, 1);
  const MatrixXd ones = MatrixXd::Ones(2, 2);
  EXPECT_FALSE(LeastL1({ones, Eigen::Vector2d(1, 1.001), unit}).solution());
  EXPECT_FALSE(LeastL1({ones, Eigen::Vector2d(3, 3), unit}).solution());
  const Eigen::Matrix2d nearly_singular{{1, 1}, {1, 1 + 1e-8}};
  const Box open = Box::uniform(2, -kUnlimited, kUnlimited);
  EXPECT_TRUE(LeastL1({nearly_singular, Eigen::Vector2d(1, 1 + 1e-6), open}).solution());
  EXPECT_FALSE(LeastL1({nearly_singular, Eigen::Vector2d(1, 2), open}).solution());
  EXPECT_TRUE(LeastL1({MatrixXd(0, 2), VectorXd(0), unit}).solve_within(Box::uniform(2, 0.5, 1)));
  LeastL1 solver({ones, Eigen::Vector2d(1, 1), unit});
  EXPECT_FALSE(solver.solve_within(Box::uniform(2, 0.6, 1)));
  EXPECT_TRUE(solver.solve_within(Box::uniform(2, 0.4, 1)));
  EXPECT_THROW(solver.solve_within(Box::uniform(3, 0, 1)), std::invalid_argument);
}

// Every feasible point of these is optimal, so any shared random state would change the answer.
std::vector<double> degenerate_solutions() {
  Random random(4);
  std::vector<double> entries;
  for (int trial = 0; trial < 30; ++trial) {
    MatrixXd matrix = conditioned_matrix(Conditioning::kConverging, 8, 20, random);
    matrix.row(7).setOnes();
    LeastL1 solver({matrix, matrix.rowwise().mean(), Box::uniform(20, 0, kUnlimited)});
    for (int barred = 0; barred < 20; ++barred) {
      Box box = Box::uniform(20, 0, kUnlimited);
      box.upper[barred] = 0;
      const VectorXd y = solver.solve_within(box).value_or(VectorXd());
      entries.insert(entries.end(), y.data(), y.data() + y.size());
    }
  }
  return entries;
}

TEST(LeastL1, GivesTheSameBitsOnSeveralThreadsAndLeavesSignalsAlone) {
  const auto handler_before = std::signal(SIGINT, SIG_IGN);
  const std::vector<double> alone = degenerate_solutions();
  ASSERT_GT(alone.size(), 20 * 500);
  std::vector<std::vector<double>> together(4);
  {
    std::vector<std::jthread> threads;
    threads.reserve(together.size());
    for (auto& result : together) threads.emplace_back([&] { result = degenerate_solutions(); });
    for (int look = 0; look < 1000; ++look) {
      EXPECT_EQ(std::signal(SIGINT, SIG_IGN), SIG_IGN);
      std::this_thread::yield();
    }
  }
  for (const auto& result : together) EXPECT_TRUE(result == alone);
  EXPECT_EQ(std::signal(SIGINT, handler_before), SIG_IGN);
}

}  // namespace
}  // namespace opinfer
