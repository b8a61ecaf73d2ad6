#pragma once

#include <algorithm>
#include <cmath>

// Expectation propagation (Minka, 2001) on one coefficient a of a linear regression. Its true prior
// is a spike at 0 and a normal slab. In the regression a normal "site" stands in for that prior,
// and is chosen so that both give a the same posterior mean and variance.
namespace opinfer::posterior::search {

inline double probability_at(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

// On precise data the propagation can overshoot, and then grows without bound. A weight or an own
// coefficient beyond these shows that, and must not reach what the agents share.
inline constexpr double kWildestWeight = 2;
inline constexpr double kWildestOwnTerm = 10;

struct Normal {
  double mean = 0;
  double variance = 0;

  double second_moment() const { return mean * mean + variance; }
};

// What the data and all other sites say on a: the likelihood exp(shift a - precision a² / 2).
struct Cavity {
  double shift = 0;
  double precision = 0;

  // Of a ~ slab against a = 0. With slab N(m, v), h the shift and q the precision, it is
  //
  //   (v h² + 2 m h - m² q) / 2(1 + v q) - log(1 + v q) / 2.
  double log_bayes_factor(Normal slab) const {
    const double gain = 1 + slab.variance * precision;
    const double exponent =
        shift * (slab.variance * shift + 2 * slab.mean) - slab.mean * slab.mean * precision;
    return (exponent / gain - std::log(gain)) / 2;
  }

  Normal posterior(Normal prior) const {
    const double gain = 1 + prior.variance * precision;
    return {(prior.mean + prior.variance * shift) / gain, prior.variance / gain};
  }
};

struct Site {
  Normal prior;
  Cavity cavity;

  // Goes part of the way to the prior that gives this posterior, since all sites move at once. A
  // posterior with two modes may be wider than any prior can make it; then the variance is
  // `widest`, and only the mean is met. `most_lean` limits, in deviations, how far the site's mean
  // may lie from the posterior's.
  void match(Normal posterior, double widest, double most_lean = 1e9) {
    constexpr double kStep = 0.65;
    const double room = 1 - posterior.variance * cavity.precision;
    const double variance = posterior.variance < room * widest ? posterior.variance / room : widest;
    const double reach = most_lean * std::sqrt(variance);
    const double lean = variance * (posterior.mean * cavity.precision - cavity.shift);
    const double mean = posterior.mean + std::clamp(lean, -reach, reach);
    prior = {std::lerp(prior.mean, mean, kStep), std::lerp(prior.variance, variance, kStep)};
  }
};

// The mean and variance of a mixture, or of a weighted sample.
struct Mixture {
  void add(Normal part, double share) {
    if (!(share > 0)) return;
    weight += share;
    const double fresh = share / weight;
    const double gap = part.mean - law.mean;
    law = {law.mean + fresh * gap,
           (1 - fresh) * (law.variance + fresh * gap * gap) + fresh * part.variance};
  }

  double weight = 0;
  Normal law;
};

}  // namespace opinfer::posterior::search
