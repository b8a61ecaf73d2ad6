// The solvers, on the problems that the learners pose: the arguments are steps and unknowns.

#include <benchmark/benchmark.h>

#include <cmath>

#include "opinfer/core/random.hpp"
#include "opinfer/solvers/least_l1.hpp"
#include "opinfer/solvers/least_squares.hpp"
#include "opinfer/solvers/nonlinear.hpp"

namespace opinfer {
namespace {

// The states of a group in which everyone averages with two random others, a row for each step.
Eigen::MatrixXd converging_states(const benchmark::State& state) {
  Random random(1);
  Eigen::MatrixXd states(state.range(0), state.range(1));
  const int count = states.cols();
  for (int j = 0; j < count; ++j) states(0, j) = random.uniform({-1, 1});
  for (int t = 1; t < states.rows(); ++t) {
    for (int j = 0; j < count; ++j) {
      Random friends = random.fork(j);
      const int first = friends.below(count);
      const int second = friends.below(count);
      states(t, j) = (states(t - 1, j) + states(t - 1, first) + states(t - 1, second)) / 3;
    }
  }
  return states;
}

LeastL1Problem sparse_problem(const benchmark::State& state) {
  const Eigen::MatrixXd states = converging_states(state);
  return {states, states.leftCols(3).rowwise().mean(),
          Box::uniform(states.cols(), -kUnlimited, kUnlimited)};
}

void least_l1_cold(benchmark::State& state) {
  const LeastL1Problem problem = sparse_problem(state);
  while (state.KeepRunning()) {
    if (!LeastL1(problem).solution()) state.SkipWithError("no solution");
  }
}
BENCHMARK(least_l1_cold)->Args({8, 20})->Args({16, 20})->Args({32, 200});

// As in a round of flips, each solve requires one more neighbour than the first did.
void least_l1_warm(benchmark::State& state) {
  const LeastL1Problem problem = sparse_problem(state);
  LeastL1 solver(problem);
  for (int flip = 0; state.KeepRunning(); ++flip) {
    Box box = problem.box;
    box.lower[3 + flip % (box.lower.size() - 3)] = 1e-3;
    benchmark::DoNotOptimize(solver.solve_within(box));
  }
}
BENCHMARK(least_l1_warm)->Args({8, 20})->Args({16, 20})->Args({32, 200});

void least_squares_on_simplex(benchmark::State& state) {
  const Eigen::MatrixXd states = converging_states(state);
  const LeastSquaresProblem problem{states, 1.1 * states.col(0) - 0.1 * states.col(1),
                                    Box::uniform(states.cols(), 1e-3, kUnlimited), 1};
  while (state.KeepRunning()) {
    if (!solve_least_squares(problem)) state.SkipWithError("no solution");
  }
}
BENCHMARK(least_squares_on_simplex)->Args({16, 5})->Args({16, 20})->Args({100, 50});

// Fits y = tanh(X w) from w = 0.
void nonlinear_least_squares(benchmark::State& state) {
  const Eigen::MatrixXd states = converging_states(state);
  const int count = states.cols();
  const auto evaluate = [&](auto w, auto residuals, auto jacobian) {
    for (int t = 0; t < states.rows(); ++t) {
      const double y =
          std::tanh(states.row(t).dot(Eigen::Map<const Eigen::VectorXd>(w.data(), count)));
      residuals[t] = y - std::tanh(states.row(t).mean());
      for (int k = 0; k < count && !jacobian.empty(); ++k) {
        jacobian[t * count + k] = (1 - y * y) * states(t, k);
      }
    }
  };
  const NonlinearProblem problem{static_cast<int>(states.rows()), evaluate};
  while (state.KeepRunning()) {
    std::vector<double> w(count);
    benchmark::DoNotOptimize(solve_nonlinear(problem, w));
  }
}
BENCHMARK(nonlinear_least_squares)->Args({16, 5})->Args({100, 20});

}  // namespace
}  // namespace opinfer
