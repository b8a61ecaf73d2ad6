#pragma once

#include <vector>

#include "model/state.hpp"

// The prior of an unseen series, and the evidence on it.
namespace opinfer::posterior {

// The laws that the term's series may follow, all equally probable.
std::vector<SeriesLaw> series_laws(const SharedTerm& term, const Setting& setting);
void draw_series_from_prior(ChainState& state, int term, Random& random);
double log_series_density(const ChainState& state, int term);

// The evidence on a series s in errors r_i(t) = α g_i (s(t) + h_i(t)) + noise of the precision
// P_i(t), given the reach g_i and the feature h_i. If s has the prior precision Q₀, then
//
//   s | r ~ N(Q⁻¹v, Q⁻¹),   Q = Q₀ + α² Σ g_i² P_i,   v = Σ α g_i P_i (r_i - α g_i h_i).
//
// Q is tridiagonal, so the cost is linear in the steps (Rue and Held, 2005, section 2.3).
class SeriesEvidence {
 public:
  explicit SeriesEvidence(const Timeline& timeline);

  void add(int moment, double reach, double feature, double error, double precision) {
    const double weight = reach * precision;
    precision_[moment] += weight * reach;
    with_errors_[moment] += weight * error;
    with_feature_[moment] += weight * reach * feature;
    feature_errors_ += weight * feature * error;
    feature_squares_ += weight * reach * square(feature);
  }

  // log p(r | α, law) - log p(r | α = 0), with s integrated out.
  double log_evidence(double scale, const SeriesLaw& law);
  Eigen::VectorXd draw(Random& random) const;  // Under the α and law of the last call.
  // The same ratio for one series, at α = 1.
  double log_likelihood(const Eigen::VectorXd& series) const;

 private:
  const Timeline& timeline_;
  Eigen::VectorXd precision_;     // Σ g² P
  Eigen::VectorXd with_errors_;   // Σ g P r
  Eigen::VectorXd with_feature_;  // Σ g² P h
  double feature_errors_ = 0;     // Σ g hᵀP r
  double feature_squares_ = 0;    // Σ g² hᵀP h

  // Q = L D Lᵀ, with a unit diagonal in L.
  Eigen::VectorXd pivots_;
  Eigen::VectorXd below_;
  Eigen::VectorXd solved_;  // L⁻¹v
};

// The evidence on the series of `term` with this reach, in what is left without the term
// `replaced`. The slips must be drawn.
SeriesEvidence evidence_on_series(ChainState& state, int term, int replaced,
                                  const Eigen::VectorXd& reach);

}  // namespace opinfer::posterior
