#include "model/series_law.hpp"

namespace opinfer::posterior {

std::vector<SeriesLaw> series_laws(const SharedTerm& term, const Setting& setting) {
  std::vector<SeriesLaw> laws;
  if (term.kind == Disturbance::Kind::kShock) {
    for (const auto [persistence, step] : Priors::kShockCourses)
      laws.push_back({0, 1, persistence, step});
    return laws;
  }
  // An outside source cannot know the opening mean better than its sampling error allows.
  const double nearest = 1 / std::sqrt(std::max(setting.problem.size(), 2));
  const double farthest = setting.priors.source_distance;
  for (const double start : {nearest, std::sqrt(nearest * farthest), farthest}) {
    for (const auto [persistence, step] : Priors::kSourceCourses)
      laws.push_back({0, start, persistence, step});
  }
  return laws;
}

void draw_series_from_prior(ChainState& state, int term, Random& random) {
  const Timeline& timeline = state.setting.timeline;
  const std::vector<SeriesLaw> laws = series_laws(state.setting.terms->shared[term], state.setting);
  TermValues& values = state.terms[term];
  const SeriesLaw& law = values.law = laws[random.below(laws.size())];
  values.series.resize(timeline.moments());
  for (int k = 0; k < timeline.trajectories(); ++k) {
    double* const series = values.series.data() + timeline.moment(k, 0);
    for (int t = 0; t < timeline.length(k); ++t) {
      series[t] = t == 0 ? law.deviation * random.normal()
                         : law.persistence * series[t - 1] + law.step * random.normal();
    }
  }
  state.work += 200 + 30 * timeline.moments();
}

// That of its standard normal steps, which does not jump with the law.
double log_series_density(const ChainState& state, int term) {
  const Timeline& timeline = state.setting.timeline;
  const auto& [centre, deviation, persistence, step, at_group] = state.terms[term].law;
  double sum = 0;
  for (int k = 0; k < timeline.trajectories(); ++k) {
    const double* const series = state.terms[term].series.data() + timeline.moment(k, 0);
    for (int t = 0; t < timeline.length(k); ++t)
      sum += log_standard_normal(t == 0 ? series[0] / deviation
                                        : (series[t] - persistence * series[t - 1]) / step);
  }
  return sum;
}

SeriesEvidence::SeriesEvidence(const Timeline& timeline)
    : timeline_(timeline),
      precision_(Eigen::VectorXd::Zero(timeline.moments())),
      with_errors_(precision_),
      with_feature_(precision_),
      pivots_(precision_),
      below_(precision_) {}

double SeriesEvidence::log_evidence(double scale, const SeriesLaw& law) {
  const double of_step = 1 / square(law.step);
  solved_ = scale * with_errors_ - square(scale) * with_feature_;
  LogProduct determinants;  // |Q| / |Q₀|
  double squares = 0;
  for (int k = 0; k < timeline_.trajectories(); ++k) {
    for (int t = 0, at = timeline_.moment(k, 0); t < timeline_.length(k); ++t, ++at) {
      const double own = t == 0 ? 1 / square(law.deviation) : of_step;
      pivots_[at] = square(scale) * precision_[at] + own +
                    (t + 1 < timeline_.length(k) ? square(law.persistence) * of_step : 0);
      below_[at] = t == 0 ? 0 : -law.persistence * of_step / pivots_[at - 1];
      if (t > 0) {
        pivots_[at] -= square(below_[at]) * pivots_[at - 1];
        solved_[at] -= below_[at] * solved_[at - 1];
      }
      squares += square(solved_[at]) / pivots_[at];
      determinants.multiply(pivots_[at] / own);
    }
  }
  return scale * feature_errors_ -
         (square(scale) * feature_squares_ - squares + determinants.log()) / 2;
}

Eigen::VectorXd SeriesEvidence::draw(Random& random) const {
  Eigen::VectorXd series(solved_.size());
  for (int at = static_cast<int>(series.size()) - 1; at >= 0; --at) {
    series[at] = solved_[at] / pivots_[at] + random.normal() / std::sqrt(pivots_[at]) -
                 (at + 1 < series.size() ? below_[at + 1] * series[at + 1] : 0);
  }
  return series;
}

double SeriesEvidence::log_likelihood(const Eigen::VectorXd& series) const {
  return feature_errors_ - feature_squares_ / 2 + series.dot(with_errors_ - with_feature_) -
         series.cwiseAbs2().dot(precision_) / 2;
}

}  // namespace opinfer::posterior
