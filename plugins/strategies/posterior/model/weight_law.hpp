#pragma once

#include <Eigen/Core>
#include <vector>

#include "problem/design_matrix.hpp"

namespace opinfer::posterior {

// The law of an agent's coefficients under one linear rule. With own coefficients b and the
// strengths a of its k edges,
//
//   b_l ~ N(μ_l, s_l²),   (k + 1) a ~ N(θ - κ Σ (b_l - μ_l), v_e I + v 1 1ᵀ).
//
// In an average, what one neighbour gains the others lose, so v = v_a - v_e / (k + 1). In any other
// rule v = v_a and κ = 0, and the positive and the negative edges are two independent blocks.
struct WeightLaw {
  struct Own {
    double mean;
    double deviation;
  };

  bool is_average = false;
  double typical = 1;         // θ
  double agent_variance = 1;  // v_a
  double edge_variance = 1;   // v_e
  double own_slope = 0;       // κ
  std::vector<Own> own;

  int block_of(Link link) const { return !is_average && link.sign < 0 ? 1 : 0; }
  double covariance(int links) const {
    return agent_variance - (is_average ? edge_variance / (links + 1) : 0);
  }

  // The coefficients (a, b) as mean + root z, with z standard normal. In an `even` average each
  // strength is (1 - Σ b) / (k + 1).
  void standardise(const Links& links, bool even, Eigen::VectorXd& mean,
                   Eigen::MatrixXd& root) const;
};

}  // namespace opinfer::posterior
