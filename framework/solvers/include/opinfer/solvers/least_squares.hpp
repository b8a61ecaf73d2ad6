#pragma once

#include <optional>

#include "opinfer/solvers/box.hpp"

namespace opinfer {

// Minimise |matrix * y - target| subject to y in box and, where it is given, sum_j y_j = total.
struct LeastSquaresProblem {
  Eigen::MatrixXd matrix;  // Of any rank; it may have no rows.
  Eigen::VectorXd target;
  Box box;
  std::optional<double> total;
};

// The exact optimum, by an active-set method. Of many optima it gives the one of least norm, if
// that one touches no bound. Empty where the constraints conflict or the data are not finite.
// Throws std::invalid_argument where the sizes disagree.
std::optional<Eigen::VectorXd> solve_least_squares(const LeastSquaresProblem& problem);

}  // namespace opinfer
