#pragma once

#include <vector>

#include "evidence/gram.hpp"

namespace opinfer::posterior {

// The log marginal likelihood of whitened moves y = X w + e, with e ~ N(0, I) and the prior
// w ~ N(m, P⁻¹). With r = y - X m, b = Xᵀr and A = XᵀX + P,
//
//   log Z = -½ (rᵀr - bᵀA⁻¹b + log|A| - log|P|).
//
// See Bishop (2006), section 3.5.1. X enters through its Gram matrix, so k neighbours cost O(k³).
//
// This is the sampler's inner loop, on systems of a handful of unknowns, where Eigen's dynamic
// Cholesky spends most of its time on set-up.
class LinearEvidence {
 public:
  struct Input {
    Gram& gram;
    const Capability& capability;
    const WeightLaw& law;
    const Links& links;
  };

  double uneven(const Input& input);
  double even(const Input& input);

 private:
  double& at(int row, int column) { return matrix_[row * size_ + column]; }

  void load(const Input& input);
  void move_to_prior_mean();
  double add_strengths_prior(const Input& input);
  void add_own_prior(const WeightLaw& law, int first);
  double factorise(double prior_factor);

  int size_ = 0;
  std::vector<int> columns_;
  std::vector<double> factors_;
  std::vector<double> matrix_;  // The lower triangle of A, then of L, with A = L Lᵀ.
  std::vector<double> right_;   // b, then L⁻¹b.
  std::vector<double> centre_;  // m
  std::vector<double> work_;
  double squares_ = 0;  // rᵀr
};

}  // namespace opinfer::posterior
