#include "opinfer/solvers/nonlinear.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>
#include <thread>

namespace opinfer {
namespace {

using NonlinearStatus = NonlinearSummary::Status;

// unit * (a exp(b t) - 2 exp(-0.3 t)) at t = 0 ... 19.
NonlinearProblem decay_problem(double unit = 1) {
  return {.residual_count = 20, .evaluate = [unit](auto x, auto residuals, auto jacobian) {
            for (int t = 0; t < 20; ++t) {
              residuals[t] = unit * (x[0] * std::exp(x[1] * t) - 2 * std::exp(-0.3 * t));
              if (jacobian.empty()) continue;
              jacobian[2 * t] = unit * std::exp(x[1] * t);
              jacobian[2 * t + 1] = unit * x[0] * t * std::exp(x[1] * t);
            }
          }};
}

TEST(Nonlinear, ReachesMachinePrecisionInAnyUnit) {
  for (const double unit : {1e-12, 1.0, 1e12}) {
    std::vector<double> x{1, 0};
    const NonlinearSummary summary = solve_nonlinear(decay_problem(unit), x);
    EXPECT_EQ(summary.status, NonlinearStatus::kConverged);
    EXPECT_LT(summary.rms, 1e-14 * unit);
    EXPECT_NEAR(x[0], 2, 1e-13);
    EXPECT_NEAR(x[1], -0.3, 1e-13);
  }
}

// Nearly parallel columns and active bounds are where clipped steps stall.
TEST(Nonlinear, MeetsTheOptimalityConditionsAtBounds) {
  constexpr int kRows = 15;
  constexpr int kColumns = 6;
  std::mt19937 engine(1);
  std::normal_distribution<double> normal;
  for (int trial = 0; trial < 100; ++trial) {
    std::vector<double> matrix;
    std::vector<double> target;
    for (int i = 0; i < kRows; ++i) {
      const double shared = normal(engine);
      for (int k = 0; k < kColumns; ++k) matrix.push_back(shared + 0.1 * normal(engine));
      target.push_back(2 * shared + normal(engine));
    }
    const NonlinearProblem problem{.residual_count = kRows,
                                   .evaluate =
                                       [&](auto x, auto residuals, auto jacobian) {
                                         for (int i = 0; i < kRows; ++i) {
                                           residuals[i] = -target[i];
                                           for (int k = 0; k < kColumns; ++k)
                                             residuals[i] += matrix[i * kColumns + k] * x[k];
                                         }
                                         if (!jacobian.empty())
                                           std::ranges::copy(matrix, jacobian.begin());
                                       },
                                   .lower = std::vector<double>(kColumns, 0),
                                   .upper = std::vector<double>(kColumns, 1)};
    std::vector<double> x(kColumns, 0.5);
    solve_nonlinear(problem, x);

    std::vector<double> residuals(kRows);
    problem.evaluate(x, residuals, {});
    for (int k = 0; k < kColumns; ++k) {
      double slope = 0;
      for (int i = 0; i < kRows; ++i) slope += residuals[i] * matrix[i * kColumns + k];
      EXPECT_NEAR(std::clamp(x[k] - slope, 0.0, 1.0), x[k], 1e-4) << "trial " << trial;
    }
  }
}

TEST(Nonlinear, EqualBoundsFixAnUnknown) {
  NonlinearProblem problem = decay_problem();
  problem.lower = {0, -0.3};
  problem.upper = {5, -0.3};
  std::vector<double> x{9, 9};
  solve_nonlinear(problem, x);
  EXPECT_NEAR(x[0], 2, 1e-13);
  EXPECT_EQ(x[1], -0.3);
}

TEST(Nonlinear, StepsAroundNaNWithoutPrinting) {
  const NonlinearProblem root{.residual_count = 1, .evaluate = [](auto x, auto r, auto jacobian) {
                                r[0] = std::sqrt(x[0]) - 0.1;
                                if (!jacobian.empty()) jacobian[0] = 0.5 / std::sqrt(x[0]);
                              }};
  std::vector<double> overshoots{4};
  std::vector<double> undefined{-1};
  std::vector<double> steep{0};
  testing::internal::CaptureStderr();
  solve_nonlinear(root, overshoots);
  EXPECT_EQ(solve_nonlinear(root, undefined).status, NonlinearStatus::kBadStart);
  EXPECT_DOUBLE_EQ(solve_nonlinear(root, steep).rms, 0.1);
  EXPECT_EQ(testing::internal::GetCapturedStderr(), "");
  EXPECT_NEAR(overshoots[0], 0.01, 1e-14);
}

TEST(Nonlinear, StopsWhenAskedAndKeepsTheBestPoint) {
  std::vector<double> x{1, 0};
  const NonlinearSummary summary = solve_nonlinear(
      decay_problem(), x, {.should_stop = [](int iteration, double) { return iteration == 2; }});
  EXPECT_EQ(summary.status, NonlinearStatus::kStopped);
  EXPECT_EQ(summary.iterations, 2);
  EXPECT_DOUBLE_EQ(solve_nonlinear(decay_problem(), x, {.max_iterations = 0}).rms, summary.rms);
}

TEST(Nonlinear, RefusesNonsenseAndPassesExceptionsOn) {
  std::vector<double> x{1, 0};
  NonlinearProblem problem = decay_problem();
  EXPECT_THROW(solve_nonlinear(problem, x, {.max_iterations = -1}), std::invalid_argument);
  problem.evaluate = [](auto, auto residuals, auto jacobian) {
    std::ranges::fill(residuals, 1);
    if (!jacobian.empty()) throw std::domain_error("from inside Ceres");
  };
  EXPECT_THROW(solve_nonlinear(problem, x), std::domain_error);
  problem.lower = {1, 1};
  problem.upper = {2, 0};
  EXPECT_THROW(solve_nonlinear(problem, x), std::invalid_argument);
}

TEST(Nonlinear, TwoThreadsGetTheSameBits) {
  std::vector<double> here{1, 0};
  std::vector<double> there = here;
  std::thread other([&] { solve_nonlinear(decay_problem(), there); });
  solve_nonlinear(decay_problem(), here);
  other.join();
  EXPECT_EQ(here, there);
}

}  // namespace
}  // namespace opinfer
