#pragma once

#include <Eigen/Core>
#include <vector>

namespace opinfer::posterior {

// The span of some columns of a matrix, by Gram-Schmidt with a second pass. A column that lies
// within `least_distance` of the earlier ones is left out.
class Span {
 public:
  Span(const Eigen::MatrixXd& matrix, const std::vector<int>& columns, double least_distance)
      : basis_(matrix.rows(), 0) {
    for (const int column : columns) {
      const Eigen::VectorXd rest = outside(outside(matrix.col(column)));
      if (!(rest.norm() > least_distance)) continue;
      basis_.conservativeResize(Eigen::NoChange, basis_.cols() + 1);
      basis_.rightCols(1) = rest.normalized();
      members_.push_back(column);
    }
    const Eigen::MatrixXd spanning = matrix(Eigen::indexing::all, members_);
    const Eigen::MatrixXd triangle = basis_.transpose() * spanning;
    inverse_ =
        triangle.triangularView<Eigen::Upper>().solve(Eigen::MatrixXd::Identity(size(), size()));
  }

  int size() const { return static_cast<int>(members_.size()); }
  const std::vector<int>& members() const { return members_; }

  // The part of each column that the span does not hold.
  Eigen::MatrixXd outside(const Eigen::MatrixXd& columns) const {
    return columns - basis_ * (basis_.transpose() * columns);
  }

  // The least-squares coefficients of the members X = Q R: w = R⁻¹Qᵀ target.
  Eigen::VectorXd coefficients(const Eigen::VectorXd& target) const {
    return inverse_ * (basis_.transpose() * target);
  }

  // For each member, how much of `target` could not be explained without it. Dropping member k
  // raises the squared error by w_k² / [(XᵀX)⁻¹]_kk, and this is the root of that.
  Eigen::VectorXd contributions(const Eigen::VectorXd& target) const {
    return coefficients(target).cwiseAbs().cwiseQuotient(inverse_.rowwise().norm());
  }

 private:
  std::vector<int> members_;
  Eigen::MatrixXd basis_;    // Q
  Eigen::MatrixXd inverse_;  // R⁻¹
};

}  // namespace opinfer::posterior
