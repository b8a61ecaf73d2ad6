#include "opinfer/mcmc/diagnostics.hpp"

#include <algorithm>
#include <boost/math/special_functions/erf.hpp>
#include <numeric>

#include "opinfer/mcmc/probability.hpp"

namespace opinfer::mcmc {
namespace {

// The two halves of every chain, laid end to end. A drift then shows as a difference of means.
struct Halves {
  explicit Halves(const Draws& draws)
      : count(2 * draws.size()), length(draws.empty() ? 0 : draws.front().size() / 2) {
    for (const std::vector<double>& chain : draws) {
      values.insert(values.end(), chain.begin(), chain.begin() + length);
      values.insert(values.end(), chain.end() - length, chain.end());
    }
  }

  int count;
  int length;
  std::vector<double> values;
};

Halves rank_normalised(Halves halves) {
  using InDoubles = boost::math::policies::policy<boost::math::policies::promote_double<false>>;
  halves.values = fractional_ranks(halves.values);
  for (double& value : halves.values)
    value = -std::numbers::sqrt2 * boost::math::erfc_inv(2 * value, InDoubles());
  return halves;
}

Halves folded(Halves halves) {
  std::vector<double> sorted = halves.values;
  std::ranges::sort(sorted);
  const double median = (sorted[(sorted.size() - 1) / 2] + sorted[sorted.size() / 2]) / 2;
  for (double& value : halves.values) value = std::abs(value - median);
  return halves;
}

// W is the mean variance within the halves, and `total` the estimate (N - 1) W / N + B / N.
class Variances {
 public:
  explicit Variances(Halves halves) : halves_(std::move(halves)) {
    std::vector<double> means;
    for (auto half = halves_.values.begin(); half != halves_.values.end(); half += halves_.length) {
      const double start = *half;  // Taken off first, so that a constant leaves exact zeros.
      std::for_each_n(half, halves_.length, [&](double& value) { value -= start; });
      const double mean = std::accumulate(half, half + halves_.length, 0.0) / halves_.length;
      std::for_each_n(half, halves_.length, [&](double& value) { value -= mean; });
      means.push_back(start - first_ + mean);
    }
    const double mean = std::accumulate(means.begin(), means.end(), 0.0) / halves_.count;
    total_ = autocovariance(0);
    within_ = total_ * halves_.length / (halves_.length - 1);
    for (const double own : means) total_ += square(own - mean) / (halves_.count - 1);
  }

  double total() const { return total_; }
  double r_hat() const { return total_ == 0 ? 1 : std::sqrt(total_ / within_); }

  // The sum of the autocorrelations ends where a pair of them is negative, and the pairs are made
  // to fall (Geyer, 1992).
  double effective_size() const {
    const double draws = halves_.values.size();
    if (total_ == 0) return draws;
    const auto correlation = [&](int lag) {
      return lag == 0 ? 1 : 1 - (within_ - autocovariance(lag)) / total_;
    };
    double time = -1;
    double pair = kUnlimited;
    for (int lag = 0; lag + 1 < halves_.length; lag += 2) {
      pair = std::min(pair, correlation(lag) + correlation(lag + 1));
      if (pair <= 0) break;
      time += 2 * pair;
    }
    return draws / std::max(time, 1 / std::log10(draws));
  }

 private:
  double autocovariance(int lag) const {
    double sum = 0;
    for (auto half = halves_.values.begin(); half != halves_.values.end(); half += halves_.length)
      sum += std::transform_reduce(half + lag, half + halves_.length, half, 0.0);
    return sum / halves_.values.size();
  }

  Halves halves_;
  double first_ = halves_.values.front();
  double within_ = 0;
  double total_ = 0;
};

}  // namespace

std::vector<double> fractional_ranks(const std::vector<double>& values) {
  std::vector<std::pair<double, int>> sorted;
  sorted.reserve(values.size());
  for (const double value : values)
    sorted.emplace_back(std::isnan(value) ? kUnlimited : value, sorted.size());
  std::ranges::sort(sorted);
  std::vector<double> ranks(values.size());
  for (int first = 0, end = 1; end <= sorted.size(); ++end) {
    if (end < sorted.size() && sorted[end].first == sorted[first].first) continue;
    // Blom's offsets, under which normal scores are nearly unbiased.
    const double rank = ((first + 1 + end) / 2.0 - 0.375) / (values.size() + 0.25);
    for (; first < end; ++first) ranks[sorted[first].second] = rank;
  }
  return ranks;
}

double r_hat(const Draws& draws) {
  const Halves halves(draws);
  if (halves.length < 2) return kUnlimited;
  return std::max(Variances(rank_normalised(halves)).r_hat(),
                  Variances(rank_normalised(folded(halves))).r_hat());
}

double bulk_effective_size(const Draws& draws) {
  const Halves halves(draws);
  return halves.length < 2 ? draws.size() : Variances(rank_normalised(halves)).effective_size();
}

double monte_carlo_error(const Draws& draws) {
  const Halves halves(draws);
  if (halves.length < 2) return kUnlimited;
  const Variances variances(halves);
  return std::sqrt(variances.total() / variances.effective_size());
}

}  // namespace opinfer::mcmc
