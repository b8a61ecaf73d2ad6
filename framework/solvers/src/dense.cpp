#include "dense.hpp"

#include <Eigen/QR>
#include <algorithm>

namespace opinfer::dense {

Equations normalised(const Eigen::MatrixXd& matrix, const Eigen::VectorXd& target) {
  const double largest =
      std::max(matrix.lpNorm<Eigen::Infinity>(), target.lpNorm<Eigen::Infinity>());
  if (largest == 0) return {matrix, target};
  return {matrix / largest, target / largest};
}

Equations triangular(const Equations& equations) {
  if (equations.matrix.size() == 0) return equations;
  const Eigen::ColPivHouseholderQR<Eigen::MatrixXd> qr(equations.matrix);
  const Eigen::MatrixXd upper = qr.matrixQR().triangularView<Eigen::Upper>();
  Equations result = equations;
  for (Eigen::Index k = 0; k < upper.cols(); ++k) {
    result.matrix.col(qr.colsPermutation().indices()[k]) = upper.col(k);
  }
  result.target.applyOnTheLeft(qr.householderQ().adjoint());
  return result;
}

Eigen::VectorXd least_norm_solution(const Equations& equations, double noise) {
  const Eigen::MatrixXd& matrix = equations.matrix;
  const double strongest = matrix.size() == 0 ? 0 : matrix.colwise().norm().maxCoeff();
  if (strongest <= noise) return Eigen::VectorXd::Zero(matrix.cols());
  Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> decomposition;
  decomposition.setThreshold(noise / strongest);
  return decomposition.compute(matrix).solve(equations.target);
}

}  // namespace opinfer::dense
