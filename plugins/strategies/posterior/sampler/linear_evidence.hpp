#pragma once

#include <vector>

#include "sampler/gram.hpp"
#include "sampler/priors.hpp"
#include "search/site.hpp"

namespace opinfer::posterior {

// Log marginal likelihood of one agent's whitened moves y under y = X w + e, with e ~ N(0, σ² I)
// and the prior w ~ N(m, P⁻¹). With r = y - X m, b = Xᵀr / σ² and A = XᵀX / σ² + P,
//
//   log Z = -½ (rᵀr / σ² - bᵀA⁻¹b + log|A| - log|P|) + log(posterior mass / prior mass),
//
// where the masses are those within the limits on w. See Bishop (2006), section 3.5.1, and
// docs/model.md, "Evidence". X enters through its Gram matrix only, so k neighbours cost O(k³).
//
// This is the sampler's inner loop, on systems of a handful of unknowns, where Eigen's dynamic
// Cholesky spends most of its time on set-up.
class LinearEvidence {
 public:
  struct Input {
    const DesignMatrix& design;
    Gram& gram;
    double precision;  // One over the noise variance.
    const Capability& capability;
    const LinearPrior& prior;
    const Links& links;
  };

  // Both return a log evidence, without the terms that all explanations of the agent share. Below
  // `of_interest` it may be an overestimate.
  double uneven(const Input& input, double of_interest);
  double even(const Input& input);

  // What the data say on the coefficient of each of these columns, if it alone were added to the
  // last call of uneven().
  std::vector<search::Cavity> cavities(const Input& input, int first_column, int count);

  // Strengths, then own coefficients, from the posterior of the last call: drawn, or without
  // `random` its mean.
  std::vector<double> coefficients(Random* random) const;

 private:
  double& at(int row, int column) { return matrix_[row * size_ + column]; }
  double at(int row, int column) const { return matrix_[row * size_ + column]; }

  void load(const Input& input);
  void move_to_prior_mean();
  double add_prior(const Input& input);
  double add_own_prior(const LinearPrior& prior, int first);
  double factorise();
  double log_mass_in_bounds(const Input& input, int strengths);

  int size_ = 0;
  int even_links_ = 0;  // How many strengths the last call tied together.
  std::vector<int> columns_;
  std::vector<double> factors_;
  std::vector<double> matrix_;  // The lower triangle of A, then of L, with A = L Lᵀ.
  std::vector<double> right_;   // b, then L⁻¹b.
  std::vector<double> centre_;  // m
  std::vector<double> work_;
  double squares_ = 0;  // rᵀr / σ²
};

}  // namespace opinfer::posterior
