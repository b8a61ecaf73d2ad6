// A random-effects model for each shared number (Gelman et al., Bayesian Data Analysis, 3rd ed.,
// section 5.4). Measured from its prior's mean in its prior's deviations, group g's number is
//
//   θ_g = μ + ε_g,   μ ~ N(0, 1 - τ²),   ε_g ~ N(0, τ²),   τ uniform on (0, 1),
//
// so that each θ_g alone has the strategy's own prior. A group's posterior over its prior is the
// likelihood N(y_g; θ_g, 1 / h_g). The pooled prior is the law of θ_g given all other groups' y.

#include "opinfer/study/pooling.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <cmath>

namespace opinfer {
namespace {

constexpr int kGridPoints = 40;
using OverTau = Eigen::Array<double, kGridPoints, 1>;

// What groups say on μ: the log likelihood is constant + shift μ - precision μ² / 2.
struct CentreEvidence {
  OverTau precision = OverTau::Zero();
  OverTau shift = OverTau::Zero();
  OverTau constant = OverTau::Zero();

  void add(const CentreEvidence& other, double sign) {
    precision += sign * other.precision;
    shift += sign * other.shift;
    constant += sign * other.constant;
  }
};

OverTau tau_squared() {
  return ((OverTau::LinSpaced(0, kGridPoints - 1) + 0.5) / kGridPoints).square();
}

CentreEvidence evidence_of(const PopulationBelief& belief) {
  // A short chain may overstate what it knows, or come out wider than its prior.
  const double deviation =
      std::clamp(belief.posterior.deviation / belief.prior.deviation, 0.05, 1.0);
  const double mean = (belief.posterior.mean - belief.prior.mean) / belief.prior.deviation;
  const double hy = mean / (deviation * deviation);
  // A posterior that shifted and did not narrow must not point to a y far outside the prior.
  constexpr double kFar = 2.5;
  const double h = std::max(1 / (deviation * deviation) - 1, std::min(std::abs(hy) / kFar, 1.0));
  const OverTau widening = 1 + h * tau_squared();
  return {h / widening, hy / widening, (hy * hy * tau_squared() / widening - widening.log()) / 2};
}

// The mean and deviation of one more group's θ.
NormalLaw predictive_law(const CentreEvidence& evidence) {
  const OverTau centre_variance = 1 - tau_squared();
  const OverTau precision = evidence.precision + 1 / centre_variance;
  const OverTau centre = evidence.shift / precision;
  OverTau weight =
      evidence.constant + (evidence.shift * centre - (precision * centre_variance).log()) / 2;
  weight = (weight - weight.maxCoeff()).exp().eval();
  weight /= weight.sum();
  const double mean = (weight * centre).sum();
  return {mean,
          std::sqrt((weight * ((centre - mean).square() + 1 / precision + tau_squared())).sum())};
}

bool can_be_pooled(const PopulationBelief& belief) {
  return belief.prior.deviation > 0 &&
         std::isfinite(belief.prior.mean + belief.prior.deviation + belief.posterior.mean +
                       belief.posterior.deviation);
}

}  // namespace

std::vector<ByName<NormalLaw>> pooled_priors(const std::vector<ByName<PopulationBelief>>& beliefs) {
  ByName<CentreEvidence> totals;
  ByName<int> reports;
  for (const ByName<PopulationBelief>& group : beliefs) {
    for (const auto& [name, belief] : group) {
      if (!can_be_pooled(belief)) continue;
      totals[name].add(evidence_of(belief), 1);
      ++reports[name];
    }
  }
  std::vector<ByName<NormalLaw>> priors(beliefs.size());
  for (int g = 0; g < beliefs.size(); ++g) {
    for (const auto& [name, belief] : beliefs[g]) {
      if (!can_be_pooled(belief) || reports[name] < 2) continue;
      CentreEvidence others = totals[name];
      others.add(evidence_of(belief), -1);
      const NormalLaw law = predictive_law(others);
      priors[g][name] = {belief.prior.mean + belief.prior.deviation * law.mean,
                         belief.prior.deviation * law.deviation};
    }
  }
  return priors;
}

}  // namespace opinfer
