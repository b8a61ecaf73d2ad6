#include "sampler/whitening.hpp"

#include <cmath>

namespace opinfer::posterior {

void Whitening::set(std::span<const RowNoise> rows, double observation_variance) {
  steps_.clear();
  precisions_.clear();
  log_determinant_ = 0;
  const double error = observation_variance;
  // The covariance of (e(t), e(0)), given the rows so far.
  double now = error;
  double first = error;
  double both = error;
  for (const RowNoise& row : rows) {
    if (!row.follows) {
      now = error;
      both = row.opens ? error : 0;
    }
    if (row.opens) first = error;
    Step step{row.follows ? 1.0 : 0.0, row.opens ? 0.0 : 1.0, row.own, row.anchor, 0, 0, 0};
    const double with_now = row.own * now + row.anchor * both;
    const double with_first = row.own * both + row.anchor * first;
    const double variance =
        error + row.own * with_now + row.anchor * with_first + row.fresh_variance;
    double precision = 0;
    if (!row.ignored) {
      step.gain_now = error / variance;
      step.gain_first = -with_first / variance;
      step.scale = 1 / std::sqrt(variance);
      log_determinant_ += std::log(variance);
      precision =
          1 / (error * (1 + row.own * row.own + row.anchor * row.anchor) + row.fresh_variance);
    }
    now = error * (1 - step.gain_now);
    both = step.gain_now * with_first;
    first += step.gain_first * with_first;
    steps_.push_back(step);
    precisions_.push_back(precision);
  }
}

void Whitening::apply(const RowMatrix& raw, RowMatrix& white) const {
  white.resize(raw.rows(), raw.cols());
  Eigen::RowVectorXd now = Eigen::RowVectorXd::Zero(raw.cols());
  Eigen::RowVectorXd first = now;
  for (int row = 0; row < steps_.size(); ++row) {
    const Step& step = steps_[row];
    auto surprise = white.row(row);
    surprise =
        raw.row(row) + (step.keep_now * step.own) * now + (step.keep_first * step.anchor) * first;
    now = step.gain_now * surprise;
    first = step.keep_first * first + step.gain_first * surprise;
    surprise *= step.scale;
  }
}

double Whitening::squares(std::span<const double> errors) const {
  double now = 0;
  double first = 0;
  double sum = 0;
  for (int row = 0; row < steps_.size(); ++row) {
    const Step& step = steps_[row];
    first *= step.keep_first;
    const double surprise = errors[row] + step.keep_now * step.own * now + step.anchor * first;
    now = step.gain_now * surprise;
    first += step.gain_first * surprise;
    sum += surprise * surprise * step.scale * step.scale;
  }
  return sum;
}

}  // namespace opinfer::posterior
