#pragma once

#include <Eigen/Core>
#include <functional>
#include <vector>

namespace opinfer::posterior {

struct BeamOptions {
  int width = 1;
  int depth = 1;
  double exact_squares = 0;  // A residual sum of squares that counts as none.
};

// Looks for few columns whose span holds `target`, by orthogonal least squares: each of the
// `width` best sets grows by one column at a time. Sets that seem exact go to `accept`, smallest
// first, until it returns true. See docs/search.md, "Exact search".
void beam_search(const Eigen::MatrixXd& columns, const Eigen::VectorXd& target,
                 const BeamOptions& options,
                 const std::function<bool(const std::vector<int>&)>& accept);

}  // namespace opinfer::posterior
