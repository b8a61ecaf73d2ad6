#pragma once

#include <vector>

#include "sampler/gram.hpp"
#include "sampler/priors.hpp"

namespace opinfer::posterior {

// The likelihood of a linear rule on given neighbours, with the coefficients integrated out under
// their normal prior. Its bounds enter through the posterior's mass within each.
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
  std::vector<double> matrix_;  // The lower triangle of the precision, then its Cholesky factor.
  std::vector<double> right_;   // The normal equations' right side, then solved for that factor.
  std::vector<double> centre_;  // The prior mean.
  std::vector<double> work_;
  double squares_ = 0;
};

}  // namespace opinfer::posterior
