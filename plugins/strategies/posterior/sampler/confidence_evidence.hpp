#pragma once

#include <span>
#include <vector>

#include "problem/confidence_bound.hpp"
#include "sampler/priors.hpp"
#include "sampler/whitening.hpp"

namespace opinfer::posterior {

// The likelihood of bounded confidence on given neighbours, averaged over the bound c. With the
// crossings at the distances d_1 ≤ d_2 ≤ ..., and L_l the likelihood when the first l are admitted,
//
//   Z = Σ_l L_l P(d_l ≤ c < d_{l+1}).
//
// The L_l take the rows as independent and the disturbances as known. Z is then multiplied by the
// ratio of the full likelihood to L_l at the best bound. See docs/model.md, "Evidence".
class ConfidenceEvidence {
 public:
  struct Input {
    const Crossings& events;
    std::span<const double> change;
    std::span<const double> undisturbed;  // The change, less the disturbances as last drawn.
    const Whitening& whitening;
    double precision;
    const BoundPrior& prior;
  };

  // Gives up with kImpossible where the result would be far below `of_interest`.
  double log_evidence(const Input& input, double of_interest);

  // These follow a call of log_evidence with the same input. Bounds are in spreads.
  double draw_bound(const Input& input, Random& random) const;
  double best_bound(const Input& input) const;
  const std::vector<double>& errors(const Input& input, double bound);

 private:
  // A stretch of bounds over which the likelihood hardly changes.
  struct Stretch {
    int first;  // How many events its lowest and its highest bound admit.
    int last;
    double weight;  // Its term of Z, over the greatest L_l.
  };

  double sweep(const Input& input);

  ConfidenceMeans means_;
  std::vector<double> errors_;
  std::vector<double> log_likelihoods_;  // By the number of events admitted.
  std::vector<Stretch> stretches_;
  int best_ = 0;
};

}  // namespace opinfer::posterior
