#include "dense.hpp"

#include <Eigen/QR>
#include <algorithm>
#include <optional>

namespace opinfer::dense {
namespace {

// Modified Gram-Schmidt on [matrix target], which is as stable as Householder's method. For a few
// columns it is several times as fast as Eigen's decompositions, but it cannot judge a rank: it
// gives up on a column that is nearly spanned by the earlier ones.
std::optional<Eigen::VectorXd> full_rank_solution(const Equations& equations, double weakest) {
  const Eigen::Index rows = equations.matrix.rows();
  const Eigen::Index count = equations.matrix.cols();
  Eigen::MatrixXd work(rows + count, count + 1);  // Below the columns lies the triangular factor.
  work.topLeftCorner(rows, count) = equations.matrix;
  work.col(count).head(rows) = equations.target;
  for (Eigen::Index j = 0; j < count; ++j) {
    const auto column = work.col(j).head(rows);
    const double squared_norm = column.squaredNorm();
    if (squared_norm <= weakest * weakest) return {};
    for (Eigen::Index k = j + 1; k <= count; ++k) {
      const double share = work(rows + j, k) = column.dot(work.col(k).head(rows)) / squared_norm;
      work.col(k).head(rows) -= share * column;
    }
  }
  Eigen::VectorXd y = work.col(count).tail(count);
  for (Eigen::Index k = count - 1; k > 0; --k) y.head(k) -= y[k] * work.col(k).segment(rows, k);
  return y;
}

}  // namespace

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
  if (matrix.cols() <= matrix.rows()) {
    if (auto y = full_rank_solution(equations, 1e6 * noise)) return std::move(*y);
  }
  const double strongest = matrix.size() == 0 ? 0 : matrix.colwise().norm().maxCoeff();
  if (strongest <= noise) return Eigen::VectorXd::Zero(matrix.cols());
  Eigen::CompleteOrthogonalDecomposition<Eigen::MatrixXd> decomposition;
  decomposition.setThreshold(noise / strongest);
  return decomposition.compute(matrix).solve(equations.target);
}

}  // namespace opinfer::dense
