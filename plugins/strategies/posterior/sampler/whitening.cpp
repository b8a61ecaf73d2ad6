#include "sampler/whitening.hpp"

#include <cmath>

#include "opinfer/core/check.hpp"

namespace opinfer::posterior {

// The Kalman filter's gains, which do not depend on the errors themselves. With e(t + 1) =
// φ e(t) + ν, where φ is `carried` and Var ν is `renewed`, a row observes
//
//   r = ν + fresh - h,   h = (own - φ) e(t) + anchor e(0).
//
// Given the earlier rows, its variance is S = Var ν + Var fresh + Var h. The gain of e(t + 1) or
// e(0) is its covariance with r over S, and the log determinant of the whole is Σ log S.
void Whitening::set(std::span<const RowNoise> rows) {
  steps_.clear();
  precisions_.clear();
  log_determinant_ = 0;
  random_effects_.clear();
  expected_.resize(0);
  // The covariance of (e(t), e(0)), given the rows so far.
  double now = 0;
  double first = 0;
  double both = 0;
  for (const RowNoise& row : rows) {
    if (!row.follows) {
      now = row.error_before;
      both = row.opens ? now : 0;
    }
    if (row.opens) first = now;
    const double carried =
        row.persistence * std::sqrt(std::min(row.error_after / (row.error_before + 1e-300), 1.0));
    const double renewed = row.error_after - carried * carried * row.error_before;
    Step step{row.follows ? 1.0 : 0.0,
              row.opens ? 0.0 : 1.0,
              row.own - carried,
              row.anchor,
              carried,
              0,
              0,
              0};
    // Cov(h, e(t)) and Cov(h, e(0)).
    const double with_now = step.own * now + row.anchor * both;
    const double with_first = step.own * both + row.anchor * first;
    const double variance =
        renewed + step.own * with_now + row.anchor * with_first + row.fresh_variance;
    if (!row.ignored) {
      step.gain_now = (renewed - carried * with_now) / variance;
      step.gain_first = -with_first / variance;
      step.scale = 1 / std::sqrt(variance);
      log_determinant_ += std::log(variance);
    }
    now = carried * carried * now + renewed - step.gain_now * step.gain_now * variance;
    both = carried * both + step.gain_now * with_first;
    first += step.gain_first * with_first;
    steps_.push_back(step);
    precisions_.push_back(row.ignored ? 0 : 1 / row.variance());
  }
}

// `now` and `first` are the means of e(t) and e(0), given the earlier rows. The surprise is r less
// its mean, and is scaled by 1 / √S.
template <typename Take>
void Whitening::filter_errors(std::span<const double> errors, const Take& take) const {
  double now = 0;
  double first = 0;
  for (int row = 0; row < steps_.size(); ++row) {
    const Step& step = steps_[row];
    first *= step.keep_first;
    const double surprise = errors[row] + step.keep_now * step.own * now + step.anchor * first;
    now = step.keep_now * step.persistence * now + step.gain_now * surprise;
    first += step.gain_first * surprise;
    take(row, surprise * step.scale);
  }
}

void Whitening::add_to_moves(std::span<const double> amounts) {
  if (amounts.empty()) return;
  OPINFER_CHECK(amounts.size() == steps_.size());
  if (expected_.size() == 0) expected_.setZero(steps_.size());
  filter_errors(amounts, [&](int row, double value) { expected_[row] -= value; });
}

// A coefficient N(μ, τ²) on the filtered feature f adds μ f to the moves' mean, and a standard
// normal effect with the loading τ f / level to their errors. See docs/model.md, "Evidence".
void Whitening::integrate_out(const RowMatrix& features, std::span<const EffectPrior> priors,
                              double level) {
  OPINFER_CHECK(features.rows() == steps_.size());
  OPINFER_CHECK(expected_.size() == 0);
  effect_means_.clear();
  effect_deviations_.clear();
  const int count = steps_.size();
  if (priors.empty() || count == 0) return;
  RowMatrix raw(count, priors.size());
  for (int k = 0; k < priors.size(); ++k) raw.col(k) = features.col(priors[k].column);
  RowMatrix white;
  filter(raw, white);
  level_ = level;
  expected_.setZero(count);
  Eigen::VectorXd loading;
  const auto add = [&](bool by_trajectory, int first, int rows) {
    for (int k = 0; k < priors.size(); ++k) {
      const EffectPrior& prior = priors[k];
      if (prior.by_trajectory != by_trajectory) continue;
      loading = white.col(k).segment(first, rows);
      expected_.segment(first, rows) += prior.mean * loading;
      loading *= prior.deviation / level;
      random_effects_.add(first, loading);
      effect_means_.push_back({prior.column, first, rows, prior.mean});
      effect_deviations_.push_back(prior.deviation);
    }
  };
  for (int first = 0, end = 1; end <= count; ++end) {
    if (end < count && steps_[end].keep_first != 0) continue;
    add(true, first, end - first);
    first = end;
  }
  add(false, 0, count);
}

std::vector<EffectValue> Whitening::effects(std::span<const double> errors, Random* random) const {
  if (random_effects_.empty()) return {};
  const std::vector<double> standard = random_effects_.draw(whitened(errors) / level_, random);
  std::vector<EffectValue> values = effect_means_;
  for (int k = 0; k < values.size(); ++k) values[k].value += effect_deviations_[k] * standard[k];
  return values;
}

void Whitening::apply(const RowMatrix& raw, RowMatrix& white) const {
  filter(raw, white);
  if (expected_.size() == 0) return;
  white.col(white.cols() - 1) -= expected_;
  random_effects_.whiten(white);
}

// filter_errors() on every column at once.
void Whitening::filter(const RowMatrix& raw, RowMatrix& white, int first_row) const {
  OPINFER_CHECK(first_row + raw.rows() <= steps_.size());
  white.resize(raw.rows(), raw.cols());
  Eigen::RowVectorXd now = Eigen::RowVectorXd::Zero(raw.cols());
  Eigen::RowVectorXd first = now;
  for (int row = 0; row < raw.rows(); ++row) {
    const Step& step = steps_[first_row + row];
    auto surprise = white.row(row);
    surprise =
        raw.row(row) + (step.keep_now * step.own) * now + (step.keep_first * step.anchor) * first;
    now = (step.keep_now * step.persistence) * now + step.gain_now * surprise;
    first = step.keep_first * first + step.gain_first * surprise;
    surprise *= step.scale;
  }
}

Eigen::VectorXd Whitening::whitened(std::span<const double> errors) const {
  Eigen::VectorXd white(steps_.size());
  filter_errors(errors, [&](int row, double value) { white[row] = value - expected_[row]; });
  random_effects_.whiten(white);
  return white;
}

double Whitening::squares(std::span<const double> errors) const {
  if (expected_.size() > 0) return whitened(errors).squaredNorm();
  double sum = 0;
  filter_errors(errors, [&](int /*row*/, double value) { sum += value * value; });
  return sum;
}

}  // namespace opinfer::posterior
