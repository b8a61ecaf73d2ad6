#pragma once

#include <memory>
#include <optional>

#include "opinfer/solvers/box.hpp"

namespace opinfer {

// Minimise sum_j costs_j |y_j| subject to matrix * y = target and y in box.
struct LeastL1Problem {
  Eigen::MatrixXd matrix;
  Eigen::VectorXd target;
  Box box;
  Eigen::VectorXd costs;  // Not negative; empty means all 1.
  // A residual of this order, relative to the largest entry of matrix and target, counts as 0.
  double tolerance = 1e-9;
};

// Solves one problem, and then any number of its restrictions to smaller boxes, each warm-started
// from the first. Different objects may work on different threads at once.
class LeastL1 {
 public:
  // Throws std::invalid_argument where the sizes disagree.
  explicit LeastL1(const LeastL1Problem& problem);
  ~LeastL1();

  // An optimal vertex; empty where the problem is infeasible, or where the optimum is so large that
  // its rounding exceeds the tolerance.
  const std::optional<Eigen::VectorXd>& solution() const { return solution_; }

  // The same, over the part of the problem's box that lies in `box`.
  std::optional<Eigen::VectorXd> solve_within(const Box& box);

 private:
  class Simplex;

  Box box_;
  std::unique_ptr<Simplex> simplex_;
  std::optional<Eigen::VectorXd> solution_;
};

}  // namespace opinfer
