#pragma once

#include <cmath>
#include <numbers>
#include <span>
#include <utility>

#include "opinfer/core/random.hpp"
#include "opinfer/core/range.hpp"

// The densities and draws that blocks have in common.
namespace opinfer::mcmc {

inline constexpr double kImpossible = -kUnlimited;  // As a log probability.
inline constexpr double kLogRootTwoPi = 0.91893853320467274;

inline double square(double value) { return value * value; }
inline double logistic(double log_odds) { return 1 / (1 + std::exp(-log_odds)); }

// log logistic(x), which is the log probability of an event with the log odds x.
inline double log_logistic(double x) {
  return x > 0 ? -std::log1p(std::exp(-x)) : x - std::log1p(std::exp(x));
}

inline double log_standard_normal(double z) { return -z * z / 2 - kLogRootTwoPi; }

inline double log_normal(double value, double mean, double deviation) {
  return log_standard_normal((value - mean) / deviation) - std::log(deviation);
}

// Student's t on 3 degrees of freedom, the heaviest-tailed one that has a variance.
inline double log_student_3(double z) {
  return -2 * std::log1p(z * z / 3) - std::log(std::numbers::pi * std::numbers::sqrt3 / 2);
}
double draw_student_3(Random& random);

// log P(Z in range) for a standard normal Z, however far out the range lies.
double log_normal_mass(Range range);
// A standard normal Z, given that it lies in the range.
double draw_truncated_normal(Range range, Random& random);

// Unlike std::lgamma, this writes no global, and so suits several threads.
double log_gamma(double value);
double log_beta(double a, double b);
// The log odds of a Beta(a, b) variable, which do not round to an end when a or b is small.
double draw_beta_log_odds(double a, double b, Random& random);

// P(X < value) for a chi-squared X.
double chi_squared_cdf(double value, int degrees);

double log_sum_exp(std::span<const double> logs);
// An index, with a probability in proportion to exp(logs[index]).
int draw_index(std::span<const double> logs, Random& random);

// The log of a product, at one logarithm for many factors. Each lies within 1e-150..1e150.
class LogProduct {
 public:
  void multiply(double factor) {
    product_ *= factor;
    if (product_ < 1e-150 || product_ > 1e150) log_ += std::log(std::exchange(product_, 1));
  }
  double log() const { return log_ + std::log(product_); }

 private:
  double product_ = 1;
  double log_ = 0;
};

}  // namespace opinfer::mcmc
