#pragma once

#include <cmath>
#include <span>

#include "opinfer/core/random.hpp"

namespace opinfer::posterior {

inline constexpr double kImpossible = -kUnlimited;  // As a log probability.

inline double square(double value) { return value * value; }

// log P(Z < z) for a standard normal Z, to three decimals.
double log_normal_cdf(double z);
// log P(X in range) for a normal X.
double log_normal_mass(Range range, double mean, double deviation);
double log_factorial(double count);
// The log probability of one sequence with `hits` in `trials`, under a uniform prior on the rate.
double log_beta_binomial(double hits, double trials);
double log_sum_exp(std::span<const double> logs);

// An index, with probability proportional to exp(logs[index]).
int draw_index(std::span<const double> logs, Random& random);
double draw_beta(double a, double b, Random& random);
// From a normal law, given that the value is above 0.
double draw_positive_normal(double mean, double deviation, Random& random);
// P(X < value) for a chi-squared X; 1 where the value is far above the degrees of freedom.
double chi_squared_cdf(double value, int degrees);

// One random-walk Metropolis step; `log_density` was last called on the proposal, which may have
// been refused. Steps come in many sizes, so that none needs tuning.
template <typename LogDensity>
bool metropolis(double& value, double& current_log, double step, Random& random,
                const LogDensity& log_density) {
  const double size = step * std::exp(-3 * random.uniform());
  const double proposal = value + size * random.normal();
  const double proposed_log = log_density(proposal);
  if (!(std::log(random.uniform()) < proposed_log - current_log)) return false;
  value = proposal;
  current_log = proposed_log;
  return true;
}

template <typename LogDensity>
void metropolis_steps(int count, double& value, double step, Random& random,
                      const LogDensity& log_density) {
  double current_log = log_density(value);
  for (int k = 0; k < count; ++k) metropolis(value, current_log, step, random, log_density);
}

}  // namespace opinfer::posterior
