#include "sampler/probability.hpp"

#include <algorithm>
#include <array>
#include <numbers>

namespace opinfer::posterior {
namespace {

// The sampler asks for millions of these, so they come from a table.
constexpr double kLowestZ = -8;
constexpr double kHighestZ = 4;
constexpr int kKnotsPerUnit = 16;

const auto kLogCdf = [] {
  std::array<double, static_cast<int>(kHighestZ - kLowestZ) * kKnotsPerUnit + 2> table{};
  for (int k = 0; k < table.size(); ++k) {
    const double z = kLowestZ + static_cast<double>(k) / kKnotsPerUnit;
    table[k] = std::log(std::erfc(-z / std::numbers::sqrt2) / 2);
  }
  return table;
}();

// Stirling's series, since std::lgamma writes a global.
double stirling(double count) {
  double product = 1;
  double x = count + 1;
  while (x < 8) product *= x++;
  return (x - 0.5) * std::log(x) - x + 0.5 * std::log(2 * std::numbers::pi) + 1 / (12 * x) -
         (product == 1 ? 0 : std::log(product));
}

const auto kLogFactorials = [] {
  std::array<double, 4096> table{};
  for (int count = 0; count < table.size(); ++count) table[count] = stirling(count);
  return table;
}();

}  // namespace

double log_normal_cdf(double z) {
  if (z >= kHighestZ) return 0;
  if (!(z > kLowestZ)) return kLogCdf[0] - (z * z - kLowestZ * kLowestZ) / 2;
  const double place = (z - kLowestZ) * kKnotsPerUnit;
  const int knot = static_cast<int>(place);
  return kLogCdf[knot] + (place - knot) * (kLogCdf[knot + 1] - kLogCdf[knot]);
}

double log_normal_mass(Range range, double mean, double deviation) {
  double low = (range.low - mean) / deviation;
  double high = (range.high - mean) / deviation;
  if (low > -high) low = -std::exchange(high, -low);  // The lower tail is the accurate one.
  const double below_high = log_normal_cdf(high);
  if (low < -kHighestZ && high - low > 2) return below_high;
  return below_high + std::log(std::max(1 - std::exp(log_normal_cdf(low) - below_high), 1e-9));
}

double log_factorial(double count) {
  const bool is_listed =
      count >= 0 && count < kLogFactorials.size() && count == static_cast<int>(count);
  return is_listed ? kLogFactorials[static_cast<int>(count)] : stirling(count);
}

double log_beta_binomial(double hits, double trials) {
  return log_factorial(hits) + log_factorial(trials - hits) - log_factorial(trials + 1);
}

double log_sum_exp(std::span<const double> logs) {
  constexpr double kNegligible = 15;
  const double most = std::ranges::max(logs);
  if (most == kImpossible) return most;
  double sum = 0;
  for (const double value : logs) {
    if (value > most - kNegligible) sum += value == most ? 1 : std::exp(value - most);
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

// In the tail, by rejection from an exponential law (Robert, 1995).
double draw_positive_normal(double mean, double deviation, Random& random) {
  const double least = -mean / deviation;
  if (!std::isfinite(least)) return 0;
  while (true) {
    const bool in_tail = least > 0.5;
    const double z = in_tail ? least - std::log1p(-random.uniform()) / least : random.normal();
    if (in_tail ? random.chance(std::exp(-square(z - least) / 2)) : z > least) {
      return deviation * (z - least);
    }
  }
}

// The series of the incomplete gamma function (Abramowitz and Stegun, 6.5.29).
double chi_squared_cdf(double value, int degrees) {
  if (!(value < 2 * degrees + 40)) return 1;
  const double a = degrees / 2.0;
  const double x = value / 2;
  double term = std::exp(a * std::log(x) - x - log_factorial(a));
  double sum = term;
  for (int k = 1; term > 1e-12 * sum; ++k) sum += term *= x / (a + k);
  return std::min(sum, 1.0);
}

double draw_beta(double a, double b, Random& random) {
  const double first = random.gamma(a);
  return std::clamp(first / (first + random.gamma(b)), 1e-12, 1 - 1e-12);
}

}  // namespace opinfer::posterior
