#include "unseen.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace opinfer::analysis {
namespace {

bool is_series(const Disturbance& term) {
  return term.kind == Disturbance::Kind::kSource || term.kind == Disturbance::Kind::kShock;
}

bool is_level(const Disturbance& term) { return term.kind == Disturbance::Kind::kLevel; }

std::span<const double> fitted_values(const Disturbance& term, int trajectory) {
  if (trajectory < 0 || trajectory >= term.unseen.size()) return {};
  return term.unseen[trajectory];
}

double noise_from(Random* random, double deviation) {
  return random != nullptr && deviation > 0 ? deviation * random->normal() : 0;
}

double next_offset(double offset, const SeriesLaw& law, Random* random) {
  return law.persistence * offset + noise_from(random, law.step);
}

}  // namespace

bool reads_group_mean(const Disturbance& term) {
  using enum Disturbance::Kind;
  return term.kind == kSettling || term.kind == kGroupMean || term.kind == kUnseen;
}

Unseen::Unseen(std::span<const Disturbance> terms, const Trajectory& trajectory) : terms_(terms) {
  offsets_.reserve(terms.size());
  for (const Disturbance& term : terms) {
    offsets_.emplace_back(is_level(term) ? term.coefficients.size() : is_series(term) ? 1 : 0);
    if (is_series(term))
      offsets_.back()[0] = expected_start(term.law, trajectory) - term.law.centre;
  }
}

double Unseen::offset(int term, int agent) const {
  const std::vector<double>& offsets = offsets_[term];
  return offsets.empty() ? 0 : offsets[is_level(terms_[term]) ? agent : 0];
}

double Unseen::move(const Situation& now) const {
  double sum = disturbed_move(terms_, now, -1);
  for (int k = 0; k < terms_.size(); ++k) {
    sum += terms_[k].coefficients[now.agent] * offset(k, now.agent);
  }
  return sum;
}

State Unseen::moves(const Trajectory& history, int time, const State& anchors) const {
  const State& now = history.states[time];
  const double others = now.size() - std::ranges::count_if(now, is_missing) - 1.0;
  double mean = 0;
  for (const double opinion : now) mean += is_missing(opinion) ? 0 : opinion / (others + 1);

  State sums(now.size());
  for (int i = 0; i < now.size(); ++i) {
    if (is_missing(now[i])) continue;
    const Situation whole{i, now, is_missing(anchors[i]) ? now[i] : anchors[i], &history, time};
    // The others stand as one at their mean, so that it is not summed again for each agent. Without
    // a history, a series is at its centre.
    const std::array pair{now[i], others > 0 ? mean + (mean - now[i]) / others : kMissing};
    const Situation condensed{.opinions = pair, .time = time};
    for (int k = 0; k < terms_.size(); ++k) {
      const Disturbance& term = terms_[k];
      const double feature =
          term.feature(reads_group_mean(term) || is_series(term) ? condensed : whole, -1);
      sums[i] += term.coefficients[i] * (feature + offset(k, i));
    }
  }
  return sums;
}

void Unseen::advance(Random* random) {
  for (int k = 0; k < terms_.size(); ++k) {
    if (is_series(terms_[k])) offsets_[k][0] = next_offset(offsets_[k][0], terms_[k].law, random);
  }
}

void Unseen::go_to_limit() {
  for (int k = 0; k < terms_.size(); ++k) {
    if (is_series(terms_[k]) && std::abs(terms_[k].law.persistence) < 1) offsets_[k][0] = 0;
  }
}

bool Unseen::adopt_term(int term, int trajectory, int step, const State& anchors) {
  const std::span<const double> fitted = fitted_values(terms_[term], trajectory);
  std::vector<double>& offsets = offsets_[term];
  if (is_series(terms_[term]) && step >= 0 && step < fitted.size()) {
    offsets[0] = fitted[step] - terms_[term].law.centre;
    return true;
  }
  if (!is_level(terms_[term]) || fitted.size() != offsets.size()) return false;
  for (int i = 0; i < offsets.size(); ++i) {
    if (!is_missing(fitted[i] - anchors[i])) offsets[i] = fitted[i] - anchors[i];
  }
  return true;
}

void Unseen::adopt(int trajectory, int step, const State& anchors) {
  for (int k = 0; k < terms_.size(); ++k) adopt_term(k, trajectory, step, anchors);
}

void Unseen::resume(int trajectory, int time, const State& anchors, Random* random) {
  for (int k = 0; k < terms_.size(); ++k) {
    const Disturbance& term = terms_[k];
    // The value at `time` itself has moved nobody yet, so no fit can know it.
    int reached = std::min<int>(fitted_values(term, trajectory).size(), time) - 1;
    if (!adopt_term(k, trajectory, reached, anchors)) {
      for (double& value : offsets_[k]) value += noise_from(random, term.law.deviation);
      reached = 0;
    }
    for (; is_series(term) && reached < time; ++reached) {
      offsets_[k][0] = next_offset(offsets_[k][0], term.law, random);
    }
  }
}

UnseenFilter::UnseenFilter(std::span<const Disturbance> terms, const Trajectory& trajectory)
    : mean_(terms, trajectory) {
  for (int k = 0; k < terms.size(); ++k) {
    if (is_series(terms[k])) series_.push_back(k);
    if (!is_level(terms[k])) continue;
    levels_.push_back(k);
    level_variances_.emplace_back(terms[k].coefficients.size(),
                                  std::pow(terms[k].law.deviation, 2));
  }
  for (int a = 0; a < series_.size(); ++a) {
    covariance_.emplace_back(series_.size())[a] = std::pow(terms[series_[a]].law.deviation, 2);
  }
}

void UnseenFilter::observe(const State& errors, const std::vector<double>& noise) {
  // Without any noise, rounding errors would be divided by one another.
  constexpr double kLeastNoise = 1e-12;
  const std::span<const Disturbance> terms = mean_.terms_;
  const int count = series_.size();
  std::vector<double> learned(count);  // The change in ŝ since the forecasts were made.
  std::vector<double> gain(count);     // P h
  for (int i = 0; i < errors.size(); ++i) {
    if (is_missing(errors[i])) continue;
    const auto coefficient = [&](int term) { return terms[term].coefficients[i]; };
    double error = errors[i];
    double variance = noise[i] * noise[i];
    for (int a = 0; a < count; ++a) {
      const double h = coefficient(series_[a]);
      gain[a] = 0;
      for (int b = 0; b < count; ++b) gain[a] += covariance_[a][b] * coefficient(series_[b]);
      error -= h * learned[a];
      variance += h * gain[a] + kLeastNoise * std::pow(h * terms[series_[a]].law.deviation, 2);
    }
    for (int l = 0; l < levels_.size(); ++l) {
      variance += std::pow(coefficient(levels_[l]), 2) * level_variances_[l][i];
    }
    if (variance <= 0) continue;

    for (int a = 0; a < count; ++a) {
      learned[a] += gain[a] * error / variance;
      for (int b = 0; b < count; ++b) covariance_[a][b] -= gain[a] * gain[b] / variance;
    }
    for (int l = 0; l < levels_.size(); ++l) {
      const double own_gain = level_variances_[l][i] * coefficient(levels_[l]);
      mean_.offsets_[levels_[l]][i] += own_gain * error / variance;
      level_variances_[l][i] -= own_gain * own_gain / variance;
    }
  }
  for (int a = 0; a < count; ++a) mean_.offsets_[series_[a]][0] += learned[a];
}

void UnseenFilter::advance() {
  mean_.advance();
  const auto law = [&](int a) { return mean_.terms_[series_[a]].law; };
  for (int a = 0; a < series_.size(); ++a) {
    for (int b = 0; b < series_.size(); ++b) {
      covariance_[a][b] *= law(a).persistence * law(b).persistence;
    }
    covariance_[a][a] += law(a).step * law(a).step;
  }
}

}  // namespace opinfer::analysis
