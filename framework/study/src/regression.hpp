#pragma once

#include <Eigen/Core>

namespace opinfer::study {

// Sums over some rows, from which least squares with an intercept can be done.
struct RowSums {
  explicit RowSums(int columns)
      : sum(Eigen::VectorXd::Zero(columns)), products(Eigen::MatrixXd::Zero(columns, columns)) {}

  void add(const Eigen::VectorXd& row);
  void add(const RowSums& other, double sign = 1);
  Eigen::VectorXd mean() const { return sum / count; }
  // Σ (row - mean)(row - mean)ᵀ
  Eigen::MatrixXd scatter() const;

  double count = 0;
  Eigen::VectorXd sum;
  Eigen::MatrixXd products;
};

// The coefficients of column 0 on the others, from their scatter matrix. Where columns repeat each
// other it gives one of the solutions.
Eigen::VectorXd coefficients_of(const Eigen::MatrixXd& scatter);

// The coefficient of column 0 on column 1, beside all further columns. NaN where those leave
// nothing of column 1.
double partial_slope(const Eigen::MatrixXd& scatter);

}  // namespace opinfer::study
