#pragma once

#include "evidence/whitening.hpp"

namespace opinfer::posterior {

// An agent's features under linear rules, and their Gram matrix G = [X y]ᵀ[X y] once whitened,
// which is all that the evidence needs of the data. A sweep asks for few of the columns and fewer
// of the products, so each is worked out when it is first needed.
class Gram {
 public:
  Gram(ChainState& state, const Agent& agent, const Whitening& whitening,
       const Capabilities& layout);

  // `shaped` gives the features of a layout that has none of its own.
  void reset(const LinearForm* shaped = nullptr);

  int edge_column(int feature, int candidate) const {
    return feature * candidates_.size() + candidate;
  }
  int own_column(int feature) const { return first_own_ + feature; }
  int move_column() const { return static_cast<int>(row_of_.size()) - 1; }

  // Not whitened, and in spreads.
  [[gnu::always_inline]] double edge_feature(int feature, int candidate,
                                             const Situation& now) const {
    const EdgeFeature& it = layout_.edge_features[feature];
    const int other = candidates_[candidate];
    if (!now.present(other)) return 0;
    if (it.is_gap) return (now.opinions[other] - now.own()) * per_spread_;
    return (shaped_ != nullptr ? shaped_ : it.capability)->edge_feature(now, other, it.sign) *
           per_spread_;
  }
  double own_feature(int feature, const Situation& now) const {
    const OwnFeature& it = layout_.own_features[feature];
    return (shaped_ != nullptr ? shaped_ : it.capability)->own_feature(now, it.index) * per_spread_;
  }
  double fixed_move(const Situation& now) const {
    return shaped_ != nullptr ? shaped_->fixed_move(now) * per_spread_ : 0;
  }

  // Only some rows of G are kept. If neither column has one, `b` gets it.
  [[gnu::always_inline]] double operator()(int a, int b) {
    if (a == b) {
      fill_once(a);
      return norms_[a];
    }
    if (row_of_[b] < 0 && row_of_[a] >= 0) std::swap(a, b);
    if (row_of_[b] < 0) add_row(b);
    double& product = products_[row_of_[b] + a];
    if (is_missing(product)) product = dot(a, b);
    return product;
  }

 private:
  void fill_once(int column) {
    if (is_missing(norms_[column])) fill(column);
  }
  void fill(int column);
  void add_row(int column);
  double dot(int a, int b);

  ChainState& state_;
  const Agent& agent_;
  const Whitening& whitening_;
  const Capabilities& layout_;
  const std::vector<int>& candidates_;
  const LinearForm* shaped_ = nullptr;
  double per_spread_;
  int first_own_;

  Eigen::MatrixXd white_;
  std::vector<double> norms_;     // By column; kMissing until it is filled.
  std::vector<int> row_of_;       // By column: where its row of G starts in products_, or -1.
  std::vector<double> products_;  // kMissing until asked for.
};

}  // namespace opinfer::posterior
