#include "opinfer/mcmc/probability.hpp"

#include <algorithm>
#include <boost/math/special_functions/gamma.hpp>

namespace opinfer::mcmc {
namespace {

// log P(Z > z). Where erfc underflows, Mills' ratio takes over (Abramowitz and Stegun, 26.2.12).
double log_upper_tail(double z) {
  if (z < 30) return std::log(std::erfc(z / std::numbers::sqrt2) / 2);
  return log_standard_normal(z) - std::log(z) + std::log1p(-1 / square(z) + 3 / square(z * z));
}

double draw_log_gamma(double shape, Random& random) {
  const double boosted = std::log(random.gamma(shape + 1));
  return boosted + std::log1p(-random.uniform()) / shape;
}

}  // namespace

double draw_student_3(Random& random) {
  const double z = random.normal();
  return z / std::sqrt(random.gamma(1.5) / 1.5);
}

double log_normal_mass(Range range) {
  if (range.high < -range.low) range = {-range.high, -range.low};
  const double above = log_upper_tail(range.low);
  if (above == kImpossible) return above;
  return above + std::log(-std::expm1(log_upper_tail(range.high) - above));
}

// By rejection: from the normal law, a uniform one, or an exponential one in a tail (Robert, 1995).
double draw_truncated_normal(Range range, Random& random) {
  if (range.high < -range.low) return -draw_truncated_normal({-range.high, -range.low}, random);
  const double nearest = std::max(range.low, 0.0);
  const bool is_narrow = (range.high - range.low) * std::max(nearest, 0.5) < 1;
  while (true) {
    if (is_narrow) {
      const double z = random.uniform(range);
      if (random.chance(std::exp((nearest - z) * (nearest + z) / 2))) return z;
    } else if (nearest > 0.5) {
      const double z = nearest - std::log1p(-random.uniform()) / nearest;
      if (z <= range.high && random.chance(std::exp(-square(z - nearest) / 2))) return z;
    } else if (const double z = random.normal(); range.contains(z)) {
      return z;
    }
  }
}

double log_gamma(double value) {
  int sign = 0;
  return ::lgamma_r(value, &sign);
}

double log_beta(double a, double b) { return log_gamma(a) + log_gamma(b) - log_gamma(a + b); }

double draw_beta_log_odds(double a, double b, Random& random) {
  const double first = draw_log_gamma(a, random);
  return first - draw_log_gamma(b, random);
}

double chi_squared_cdf(double value, int degrees) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  return std::isfinite(value) ? boost::math::gamma_p(degrees / 2.0, value / 2, InDoubles()) : 1;
}

double log_sum_exp(std::span<const double> logs) {
  constexpr double kLostInRounding = 37;  // exp(-37) is below the precision of a double.
  const double most = std::ranges::max(logs);
  if (most == kImpossible) return most;
  double sum = 0;
  for (const double value : logs) {
    if (value > most - kLostInRounding) sum += value == most ? 1 : std::exp(value - most);
  }
  return sum == 1 ? most : most + std::log(sum);
}

int draw_index(std::span<const double> logs, Random& random) {
  const double total = log_sum_exp(logs);
  double left = random.uniform();
  for (int index = 0; index < logs.size(); ++index) {
    left -= std::exp(logs[index] - total);
    if (left < 0) return index;
  }
  return std::ranges::max_element(logs) - logs.begin();
}

}  // namespace opinfer::mcmc
