#pragma once

#include <Eigen/Core>

namespace opinfer {

// lower <= y <= upper, entry by entry. Either end may be infinite.
struct Box {
  Eigen::VectorXd lower;
  Eigen::VectorXd upper;

  static Box uniform(Eigen::Index size, double low, double high) {
    return {Eigen::VectorXd::Constant(size, low), Eigen::VectorXd::Constant(size, high)};
  }

  bool has_size(Eigen::Index size) const { return lower.size() == size && upper.size() == size; }
  bool is_empty() const { return !(lower.array() <= upper.array()).all(); }
  bool contains(const Eigen::VectorXd& y) const {
    return (lower.array() <= y.array()).all() && (y.array() <= upper.array()).all();
  }
  Eigen::VectorXd nearest_to(const Eigen::VectorXd& y) const {
    return y.cwiseMax(lower).cwiseMin(upper);
  }
};

}  // namespace opinfer
