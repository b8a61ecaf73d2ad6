#include "sampler/confidence_evidence.hpp"

#include <algorithm>

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// The prior's distribution function at the two ends of the bounds that admit first..last events.
Range prior_levels(const ConfidenceEvidence::Input& input, int first, int last) {
  return {first == 0 ? 0 : input.prior.below(input.events[first - 1].log_distance),
          last == input.events.size() ? 1 : input.prior.below(input.events[last].log_distance)};
}

// The bound at this quantile of the prior, limited to the bounds that admit first..last events.
double bound_at(const ConfidenceEvidence::Input& input, int first, int last, double fraction) {
  const Range levels = prior_levels(input, first, last);
  const Range bounds{bounds_admitting(input.events, first).low,
                     bounds_admitting(input.events, last).high};
  const double bound = input.prior.quantile(std::lerp(levels.low, levels.high, fraction));
  if (bound > bounds.low && bound < bounds.high) return bound;
  return std::isfinite(bounds.high) ? (bounds.low + bounds.high) / 2 : 2 * bounds.low + 1;
}

}  // namespace

// Sets each log L_l = -Σ_t (y_t - predicted_t)² / (2 Var_t), and returns the greatest. A crossing
// changes one row's term only. No bound lies between tied crossings, so there L_l = 0.
double ConfidenceEvidence::sweep(const Input& input) {
  const std::vector<double>& precisions = input.whitening.precisions();
  const int count = input.events.size();
  const double scale = -input.precision / 2;
  means_.reset(input.change.size());
  errors_.resize(input.change.size());
  log_likelihoods_.resize(count + 1);
  double squares = 0;
  for (int row = 0; row < errors_.size(); ++row) {
    squares += errors_[row] = precisions[row] * square(input.undisturbed[row]);
  }
  double most = kImpossible;
  double previous = 0;
  for (int k = 0; k < count; ++k) {
    const Crossing& event = input.events[k];
    log_likelihoods_[k] = event.distance - previous > kTiedDistance ? scale * squares : kImpossible;
    most = std::max(most, log_likelihoods_[k]);
    previous = event.distance;
    const double term =
        precisions[event.row] * square(input.undisturbed[event.row] - means_.admit(event));
    squares += term - std::exchange(errors_[event.row], term);
  }
  log_likelihoods_[count] = scale * squares;
  return std::max(most, log_likelihoods_[count]);
}

double ConfidenceEvidence::log_evidence(const Input& input, double of_interest) {
  constexpr double kNegligible = 10;
  constexpr double kSameLikelihood = 0.25;
  const double most = sweep(input);
  if (most < 2 * of_interest) return kImpossible;

  // Successive terms of nearly equal L_l are merged, so that the prior is evaluated less often.
  stretches_.clear();
  best_ = 0;
  double total = 0;
  const int count = log_likelihoods_.size();
  for (int first = 0; first < count; ++first) {
    const double level = log_likelihoods_[first];
    if (level < most - kNegligible) continue;
    int last = first;
    for (int next = first + 1; next < count; ++next) {
      if (log_likelihoods_[next] == kImpossible) continue;
      if (std::abs(log_likelihoods_[next] - level) > kSameLikelihood) break;
      last = next;
    }
    const Range levels = prior_levels(input, first, last);
    const double weight = std::exp(level - most) * std::max(levels.high - levels.low, 1e-12);
    if (!stretches_.empty() && weight > stretches_[best_].weight) best_ = stretches_.size();
    stretches_.push_back({first, last, weight});
    total += weight;
    first = last;
  }
  if (stretches_.empty()) return kImpossible;

  // The correction for correlated errors and uncertain disturbances.
  const int admitted = stretches_[best_].first;
  const double bound = admitted == 0 ? -1 : input.events[admitted - 1].distance;
  const double correlated = -input.precision * input.whitening.squares(errors(input, bound)) / 2;
  return most + std::log(total) + correlated - log_likelihoods_[admitted];
}

double ConfidenceEvidence::draw_bound(const Input& input, Random& random) const {
  std::vector<double> logs;
  logs.reserve(stretches_.size());
  for (const Stretch& stretch : stretches_) logs.push_back(std::log(stretch.weight));
  const Stretch& drawn = stretches_[draw_index(logs, random)];
  return bound_at(input, drawn.first, drawn.last, random.uniform({0.001, 0.999}));
}

double ConfidenceEvidence::best_bound(const Input& input) const {
  // Within a stretch the likelihood still differs a little, and on exact data that decides.
  const Stretch& best = stretches_[best_];
  const auto begin = log_likelihoods_.begin();
  const int admitted = std::max_element(begin + best.first, begin + best.last + 1) - begin;
  return bound_at(input, admitted, admitted, 0.5);
}

const std::vector<double>& ConfidenceEvidence::errors(const Input& input, double bound) {
  means_.reset(input.change.size());
  errors_.assign(input.change.begin(), input.change.end());
  for (const Crossing& event : input.events) {
    if (event.distance > bound) break;
    errors_[event.row] = input.change[event.row] - means_.admit(event);
  }
  return errors_;
}

}  // namespace opinfer::posterior
