#pragma once

#include <Eigen/Core>

// Every use of Eigen's decompositions, which are slow to compile, is behind this header.
namespace opinfer::dense {

struct Equations {
  Eigen::MatrixXd matrix;
  Eigen::VectorXd target;
};

// The same equations, divided by their largest entry.
Equations normalised(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& target);

// Equations with the same residual norm everywhere, by a pivoted QR decomposition: the largest
// entries of the rows fall, and all rows beyond the number of unknowns are zero.
Equations triangular(const Equations& equations);

// The least-squares solution of least norm. A direction weaker than `noise` counts as absent.
Eigen::VectorXd least_norm_solution(const Equations& equations, double noise);

}  // namespace opinfer::dense
