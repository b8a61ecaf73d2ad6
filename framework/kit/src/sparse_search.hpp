#pragma once

#include <optional>
#include <vector>

#include "support_fit.hpp"

namespace opinfer::kit {

// Looks for few neighbours that explain one agent exactly. It is a local search: it may miss a
// support that exists, but what it returns is exact.
class SparseSearch {
 public:
  // `tolerance` is the error, relative to the size of the opinions, that counts as exact.
  SparseSearch(SupportFitter& fitter, const LearnerRequest& request, double tolerance);

  std::optional<Fit> find(const FitRequest& request);

 private:
  bool is_exact(const Fit& fit) const { return fit.rms <= tolerance_ * fitter_.magnitude(); }
  Fit fit_beside_required(const std::vector<Neighbour>& more);
  std::vector<Neighbour> newcomers(const Fit& fit) const;
  Fit grow(const Fit& fit);
  Fit best_single_change(const Fit& fit);
  Fit prune(Fit fit) const;

  SupportFitter& fitter_;
  int agent_;
  double tolerance_;
  std::vector<Neighbour> required_;
  std::vector<bool> optional_;    // By agent: neither required nor excluded in this request.
  std::vector<Neighbour> found_;  // The last exact support, which the next request often allows.
  // A search without constraints failed, so those with some are not worth their time.
  bool explains_nothing_ = false;
};

}  // namespace opinfer::kit
