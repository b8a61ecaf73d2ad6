#pragma once

#include <Eigen/Core>
#include <vector>

namespace opinfer::posterior {

// How much better a few sources explain one agent's moves y than its own terms do alone:
//
//   gain = max_k [ (ν / 2) log(RSS_0 / RSS_k) - k log(number of sources) ],
//
// where RSS_k is the residual sum of squares after k steps of forward selection, and ν is the
// number of rows less that of the own terms. See docs/model.md, "The influence test".
class NetworkGain {
 public:
  // Both have a row for each move. Rows of zeros do not count.
  NetworkGain(const Eigen::MatrixXd& sources, const Eigen::MatrixXd& fixed_terms);

  // The gain for each column of `moves`. Further own terms differ between the columns, and have the
  // same shape.
  Eigen::VectorXd of(const Eigen::MatrixXd& moves,
                     std::vector<Eigen::MatrixXd> varying_terms) const;

 private:
  Eigen::MatrixXd without_fixed_terms(const Eigen::MatrixXd& columns) const {
    return columns - basis_ * (basis_.transpose() * columns);
  }

  Eigen::MatrixXd basis_;    // Orthonormal, of the fixed terms.
  Eigen::MatrixXd sources_;  // What the fixed terms leave of them, with length 1.
  Eigen::MatrixXd gram_;
  int freedom_;
};

}  // namespace opinfer::posterior
