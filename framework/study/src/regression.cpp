#include "regression.hpp"

#include "opinfer/core/panel.hpp"

namespace opinfer::study {
namespace {

constexpr double kCollinear = 1e-9;  // The share of a column's squares that rounding may leave.

// Takes out of all columns what the columns from `first` on explain, by the sweep operator
// (Goodnight 1979). Row k then holds the coefficients on column k.
Eigen::MatrixXd swept_from(int first, const Eigen::MatrixXd& scatter) {
  Eigen::MatrixXd swept = scatter;
  for (int k = first; k < swept.rows(); ++k) {
    if (swept(k, k) <= kCollinear * (scatter(k, k) + kCollinear)) {
      swept.row(k).setZero();
      swept.col(k).setZero();
      continue;
    }
    const Eigen::RowVectorXd pivot_row = swept.row(k) / swept(k, k);
    swept -= swept.col(k).eval() * pivot_row;
    swept.row(k) = pivot_row;
  }
  return swept;
}

}  // namespace

void RowSums::add(const Eigen::VectorXd& row) {
  ++count;
  sum += row;
  products.noalias() += row * row.transpose();
}

void RowSums::add(const RowSums& other, double sign) {
  count += sign * other.count;
  sum += sign * other.sum;
  products += sign * other.products;
}

Eigen::MatrixXd RowSums::scatter() const {
  if (count == 0) return Eigen::MatrixXd::Zero(sum.size(), sum.size());
  return products - sum * mean().transpose();
}

Eigen::VectorXd coefficients_of(const Eigen::MatrixXd& scatter) {
  return swept_from(1, scatter).col(0).tail(scatter.rows() - 1);
}

double partial_slope(const Eigen::MatrixXd& scatter) {
  const Eigen::MatrixXd left = swept_from(2, scatter);
  return left(1, 1) > kCollinear * (scatter(1, 1) + 1) ? left(0, 1) / left(1, 1) : kMissing;
}

}  // namespace opinfer::study
