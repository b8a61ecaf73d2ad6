#include "disturbances/series.hpp"

#include <algorithm>

#include "sampler/probability.hpp"

namespace opinfer::posterior {

SeriesEvidence::SeriesEvidence(const Terms& terms)
    : terms_(terms),
      precision_(RowMatrix::Zero(terms.first_steps.back(), kWindow + 1)),
      with_errors_(Eigen::VectorXd::Zero(precision_.rows())),
      with_feature_(with_errors_) {
  for (int k = 0; k + 1 < terms.first_steps.size(); ++k) {
    const int first = terms.first_steps[k];
    for (int t = 0; first + t < terms.first_steps[k + 1]; ++t) {
      first_in_band_.push_back(first + std::max(0, std::min(t - t % kWindow, t - 1)));
    }
  }
}

void SeriesEvidence::add_agent(const AgentRows& rows, double reach, const Eigen::VectorXd& feature,
                               const Eigen::VectorXd& errors, const Whitening& whitening,
                               double level) {
  const std::vector<Transition>& all = rows.transitions;
  for (int first = 0, end = 1; end <= rows.size(); ++end) {
    if (end < rows.size() && all[end].trajectory == all[first].trajectory &&
        all[end].step / kWindow == all[first].step / kWindow) {
      continue;
    }
    // Filters a unit step of s in each row, then h, then r.
    const int count = end - first;
    raw_.setZero(count, count + 2);
    raw_.diagonal().setConstant(reach / level);
    raw_.col(count) = feature.segment(first, count) * (reach / level);
    raw_.col(count + 1) = errors.segment(first, count) / level;
    whitening.filter(raw_, white_, first);
    for (int row = 0; row < count; ++row) {
      const double* const white = &white_(row, 0);
      feature_errors_ += white[count] * white[count + 1];
      feature_squares_ += square(white[count]);
      for (int a = 0; a <= row; ++a) {
        const int t = terms_.step_of(all[first + a]);
        with_feature_[t] += white[a] * white[count];
        with_errors_[t] += white[a] * white[count + 1];
        for (int b = 0; b <= a; ++b) {
          band(precision_, t, t - all[first + a].step + all[first + b].step) += white[a] * white[b];
        }
      }
    }
    first = end;
  }
}

// Adds Q₀ to the factor, and returns log|Q₀| / 2.
double SeriesEvidence::add_law(const SeriesLaw& law) {
  const double precision = 1 / square(law.step);
  int openings = 0;
  for (int t = 0; t < factor_.rows(); ++t) {
    if (first_in_band_[t] == t) {
      band(factor_, t, t) += 1 / square(law.deviation);
      ++openings;
      continue;
    }
    band(factor_, t, t) += precision;
    band(factor_, t, t - 1) -= law.persistence * precision;
    band(factor_, t - 1, t - 1) += square(law.persistence) * precision;
  }
  return -openings * std::log(law.deviation) - (factor_.rows() - openings) * std::log(law.step);
}

double SeriesEvidence::log_evidence(double scale, const SeriesLaw& law) {
  factor_ = square(scale) * precision_;
  solved_ = scale * with_errors_ - square(scale) * with_feature_;
  double log_evidence =
      add_law(law) + scale * feature_errors_ - square(scale) * feature_squares_ / 2;
  for (int t = 0; t < factor_.rows(); ++t) {
    const double diagonal = band(factor_, t, t);
    double pivot = diagonal;
    for (int u = first_in_band_[t]; u < t; ++u) {
      double& entry = band(factor_, t, u);
      for (int w = std::max(first_in_band_[t], first_in_band_[u]); w < u; ++w) {
        entry -= band(factor_, t, w) * band(factor_, u, w);
      }
      entry /= band(factor_, u, u);
      pivot -= square(entry);
      solved_[t] -= entry * solved_[u];
    }
    pivot = band(factor_, t, t) = std::sqrt(std::max(pivot, 1e-14 * diagonal));
    solved_[t] /= pivot;
    log_evidence += square(solved_[t]) / 2 - std::log(pivot);
  }
  return log_evidence;
}

double SeriesEvidence::log_likelihood(const Eigen::VectorXd& series) const {
  double sum = feature_errors_ - feature_squares_ / 2 + series.dot(with_errors_ - with_feature_);
  for (int t = 0; t < series.size(); ++t) {
    for (int u = first_in_band_[t]; u <= t; ++u)
      sum -= (u == t ? 0.5 : 1) * precision_(t, kWindow - (t - u)) * series[t] * series[u];
  }
  return sum;
}

Eigen::VectorXd SeriesEvidence::draw(Random* random) const {
  Eigen::VectorXd series = solved_;
  for (int t = static_cast<int>(series.size()) - 1; t >= 0; --t) {
    series[t] = (series[t] + (random != nullptr ? random->normal() : 0)) / factor_(t, kWindow);
    const int before = t - first_in_band_[t];
    series.segment(t - before, before) -=
        series[t] * factor_.row(t).segment(kWindow - before, before).transpose();
  }
  return series;
}

}  // namespace opinfer::posterior
