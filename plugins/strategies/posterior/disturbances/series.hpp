#pragma once

#include <vector>

#include "disturbances/terms.hpp"

namespace opinfer::posterior {

// The evidence on an unseen series s, in errors r_i = α g_i (s + h_i) + noise. The reach g_i and
// the feature h_i are given, and s has the law of a SeriesLaw around 0, with precision Q₀. With
// each agent's noise precision P_i, Q = Q₀ + α² Σ g_i² P_i and v = Σ α g_i P_i (r_i - α g_i h_i),
//
//   s | r ~ N(Q⁻¹v, Q⁻¹).
//
// P_i is kept within windows of steps, so Q is banded and the cost is linear in the steps (Rue and
// Held, 2005, section 2.3). See docs/model.md, "Sampling".
class SeriesEvidence {
 public:
  explicit SeriesEvidence(const Terms& terms);

  void add_agent(const AgentRows& rows, double reach, const Eigen::VectorXd& feature,
                 const Eigen::VectorXd& errors, const Whitening& whitening, double level);

  // log p(r | α, law) - log p(r | α = 0), with s integrated out.
  double log_evidence(double scale, const SeriesLaw& law);
  // s under the α and law of the last call: drawn, or without `random` its mean.
  Eigen::VectorXd draw(Random* random) const;
  // The log likelihood ratio of one series, at scale 1. Only this may be set against
  // log_evidence(): the errors' own whitening has no windows, and on a strong pull that makes a
  // great difference.
  double log_likelihood(const Eigen::VectorXd& series) const;

 private:
  static constexpr int kWindow = 16;

  // Entry (t, u) of a lower band, for t - kWindow <= u <= t.
  static double& band(RowMatrix& matrix, int t, int u) { return matrix(t, kWindow - t + u); }
  double add_law(const SeriesLaw& law);

  const Terms& terms_;
  std::vector<int> first_in_band_;  // By step.
  RowMatrix precision_;             // Σ g² P
  Eigen::VectorXd with_errors_;     // Σ g P r
  Eigen::VectorXd with_feature_;    // Σ g² P h
  double feature_errors_ = 0;       // Σ g hᵀP r
  double feature_squares_ = 0;      // Σ g² hᵀP h
  RowMatrix factor_;                // L, with Q = L Lᵀ
  Eigen::VectorXd solved_;          // L⁻¹v
  RowMatrix raw_;
  RowMatrix white_;
};

}  // namespace opinfer::posterior
