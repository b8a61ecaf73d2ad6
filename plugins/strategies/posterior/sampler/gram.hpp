#pragma once

#include <vector>

#include "sampler/whitening.hpp"

namespace opinfer::posterior {

// The Gram matrix G = [X y]ᵀ[X y] of an agent's whitened features and moves, which is all that
// LinearEvidence needs of the data. A proposal adds one neighbour at most, so only the rows of G
// for the present neighbours, the own features and y are worked out, and its diagonal. See
// docs/model.md, "Evidence".
class Gram {
 public:
  void reset(const DesignMatrix& design, const Whitening& whitening) {
    whitening.apply(design.columns, white_);
    norms_ = white_.colwise().squaredNorm();
    row_of_.assign(white_.cols(), -1);
    rows_.clear();
    for (int column = design.first_own; column < white_.cols(); ++column) prepare(column);
  }

  // Works out this row of G, once.
  void prepare(int column) {
    if (row_of_[column] >= 0) return;
    row_of_[column] = rows_.size();
    rows_.resize(rows_.size() + white_.cols());
    Eigen::Map<Eigen::RowVectorXd> products(&rows_[row_of_[column]], white_.cols());
    for (int row = 0; row < white_.rows(); ++row) products += white_(row, column) * white_.row(row);
  }

  double operator()(int a, int b) {
    if (row_of_[a] >= 0) return rows_[row_of_[a] + b];
    if (a == b) return norms_[a];
    prepare(b);
    return rows_[row_of_[b] + a];
  }

  // It lasts until another row is prepared.
  Eigen::Map<const Eigen::RowVectorXd> row(int column) {
    prepare(column);
    return {&rows_[row_of_[column]], white_.cols()};
  }
  const Eigen::RowVectorXd& diagonal() const { return norms_; }
  const RowMatrix& white() const { return white_; }

 private:
  RowMatrix white_;
  Eigen::RowVectorXd norms_;
  std::vector<int> row_of_;  // By column: where its row of G starts in rows_, or -1.
  std::vector<double> rows_;
};

}  // namespace opinfer::posterior
