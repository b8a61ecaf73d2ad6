#include "start/survey/regression.hpp"

#include <algorithm>

namespace opinfer::posterior::search {

// The matrices are small, so Eigen's blocked routines would spend their time on set-up.
RowMatrix inverse_factor(const Eigen::MatrixXd& matrix) {
  const int size = matrix.rows();
  RowMatrix factor(size, size);
  RowMatrix inverse = RowMatrix::Identity(size, size);
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < a; ++b) {
      factor(a, b) =
          (matrix(a, b) - factor.row(a).head(b).dot(factor.row(b).head(b))) * inverse(b, b);
      inverse.row(a).head(b + 1) -= factor(a, b) * inverse.row(b).head(b + 1);
    }
    const double pivot = matrix(a, a) - factor.row(a).head(a).squaredNorm();
    inverse.row(a).head(a + 1) /= std::sqrt(std::max(pivot, 1e-14 * matrix(a, a)));
  }
  return inverse;
}

Regression::Regression(const Problem& problem, const Crowd& crowd, int agent)
    : crowd_(crowd),
      rows_(problem.agents[agent]),
      own_terms_(rows_.size(), own_term_count(problem)),
      excess_(Eigen::VectorXd::Zero(rows_.size())) {
  const double per_spread = 1 / problem.data_scale.spread;
  for (int row = 0; row < rows_.size(); ++row) {
    const Situation& now = rows_.transitions[row].before;
    const int moment = crowd.moment_of(rows_.transitions[row]);
    if (row == 0 || crowd.stretch_of[moment] != crowd.stretch_of[moments_.back()])
      blocks_.push_back({row, 0});
    ++blocks_.back().size;
    moments_.push_back(moment);
    has_exposure_ |= !now.history->exposure.empty();

    int term = 0;
    own_terms_(row, term++) = -crowd.offsets(moment, agent);
    for (const OwnFeature& own : problem.capabilities.own_features)
      own_terms_(row, term++) = own.capability->own_feature(now, own.index) * per_spread;
    own_terms_(row, term++) = (now.own() - now.earlier(agent, 1)) * per_spread;
    own_terms_(row, term++) = 1;
    own_terms_(row, term) = 0;  // Until set_common_move().
  }
}

Eigen::VectorXd Regression::moves_less_own_terms(std::span<const Site> own) const {
  Eigen::VectorXd moves = Eigen::Map<const Eigen::VectorXd>(rows_.change.data(), rows_.size());
  for (int term = 0; term + 1 < own.size(); ++term) {
    const double coefficient = own[term].cavity.posterior(own[term].prior).mean;
    moves -= std::clamp(coefficient, -1.0, 1.0) * own_terms_.col(term);
  }
  return moves;
}

void Regression::set_common_move(const Eigen::VectorXd& totals, const Eigen::VectorXd& own) {
  own_terms_.rightCols<1>() =
      (totals(moments_) - own).array() / (crowd_.movers(moments_).array() - 1).max(1);
}

void Regression::fill_gaps(int source, RowMatrix& columns, int column) const {
  for (int row = 0; row < rows_.size(); ++row) {
    const double gap = crowd_.offsets(moments_[row], source) + own_terms_(row, 0);
    const bool seen =
        has_exposure_ ? rows_.transitions[row].before.present(source) : !is_missing(gap);
    columns(row, column) = seen ? gap : 0;
  }
}

double Regression::crowd_covariance(int row, int other_row) const {
  const Crowd::Stretch& stretch = crowd_.stretches[crowd_.stretch_of[moments_[row]]];
  return stretch.covariance(moments_[row] - stretch.first, moments_[other_row] - stretch.first);
}

// Multiplies the columns by M, and returns its blocks.
std::vector<RowMatrix> Regression::whiten(const ErrorLaw& law, RowMatrix& columns) const {
  std::vector<RowMatrix> whiteners;
  whiteners.reserve(blocks_.size());
  Eigen::MatrixXd covariance;
  for (const auto [first, size] : blocks_) {
    covariance.resize(size, size);
    for (int a = 0; a < size; ++a) {
      for (int b = 0; b <= a; ++b)
        covariance(a, b) = law.unlisted * crowd_covariance(first + a, first + b);
      covariance(a, a) += law.noise + excess_[first + a];
      if (a > 0 && follows(first + a)) covariance(a, a - 1) += law.noise * law.correlation;
    }
    const RowMatrix& whitener = whiteners.emplace_back(inverse_factor(covariance));
    for (int a = size - 1; a >= 0; --a) {
      columns.row(first + a) *= whitener(a, a);
      for (int b = 0; b < a; ++b) columns.row(first + a) += whitener(a, b) * columns.row(first + b);
    }
  }
  return whiteners;
}

// Let M whiten e, and W = M X diag(site deviations). With A = I + WᵀW = L Lᵀ and B = W L⁻ᵀ,
//
//   S⁻¹ = Mᵀ (I - B Bᵀ) M.
//
// A column x has q = xᵀ S⁻¹ x and s = xᵀ g. For a trial these are its cavity. For a column of X
// with the site N(m, v), dividing the site out leaves (s + q m, q) / (1 - v q).
Regression::Fit Regression::fit(const ErrorLaw& law, std::span<Site> own,
                                std::span<const Source> listed, std::span<const Source> trials) {
  Site pull{{0, law.unlisted + law.pull * law.pull}};
  std::vector<Site*> sites{&pull};
  const int size = 1 + own.size() + listed.size();
  RowMatrix columns(rows_.size(), size + trials.size() + 1);
  columns.col(0) = gap_to_mean();
  columns.middleCols(1, own.size()) = own_terms_;
  for (Site& site : own) sites.push_back(&site);
  for (const std::span<const Source> sources : {listed, trials}) {
    for (const auto [agent, site] : sources) {
      fill_gaps(agent, columns, sites.size());
      sites.push_back(site);
    }
  }
  Eigen::VectorXd means(size);
  Eigen::VectorXd deviations(size);
  for (int k = 0; k < size; ++k) {
    means[k] = sites[k]->prior.mean;
    deviations[k] = std::sqrt(std::max(sites[k]->prior.variance, 1e-30));
  }
  columns.rightCols<1>() = Eigen::Map<const Eigen::VectorXd>(rows_.change.data(), rows_.size()) -
                           columns.leftCols(size) * means;
  columns.leftCols(size) *= deviations.asDiagonal();
  const std::vector<RowMatrix> whiteners = whiten(law, columns);

  const auto white = columns.leftCols(size);
  const auto others = columns.rightCols(trials.size() + 1);
  const Eigen::MatrixXd gram = white.transpose() * white;
  const RowMatrix inverse = inverse_factor(gram + Eigen::MatrixXd::Identity(size, size));
  const RowMatrix basis = white * inverse.transpose();
  const Eigen::MatrixXd along = basis.transpose() * others;
  const Eigen::VectorXd errors = others.rightCols<1>() - basis * along.rightCols<1>();

  const Eigen::MatrixXd covariance = inverse.transpose() * inverse;  // A⁻¹
  const Eigen::VectorXd corrections = inverse.transpose() * along.rightCols<1>();
  for (int k = 0; k < size; ++k) {
    const double kept = covariance(k, k);  // 1 - v q
    const double taken = kept < 0.5 ? 1 - kept : covariance.col(k).dot(gram.col(k));
    const double q = std::max(taken, 0.0) / (deviations[k] * deviations[k]);
    sites[k]->cavity = {(corrections[k] / deviations[k] + q * means[k]) / kept, q / kept};
  }
  const Eigen::RowVectorXd shifts = errors.transpose() * others;
  Eigen::RowVectorXd precisions = -along.colwise().squaredNorm();
  for (int row = 0; row < others.rows(); ++row) precisions += others.row(row).cwiseAbs2();
  for (int k = 0; k < trials.size(); ++k)
    sites[size + k]->cavity = {shifts[k], std::max(precisions[k], 0.0)};

  // Wild data can exhaust a double's digits. Then, or where the fit has run away, the agent says
  // nothing in this round.
  const Eigen::ArrayXd fitted = (means + deviations.cwiseProduct(corrections)).cwiseAbs();
  if (!(errors.squaredNorm() < 1e30 && covariance.diagonal().maxCoeff() < 2) ||
      (fitted.tail(listed.size()) > kWildestWeight).any() || (fitted > kWildestOwnTerm).any()) {
    for (Site* site : sites) site->cavity = {};
    return {.weighted_errors = Eigen::VectorXd::Zero(rows_.size()), .unlisted = {1, 0}};
  }
  Fit result = balance(whiteners, basis, errors);
  result.noise.observed += law.correlation * result.correlation.observed;
  result.noise.expected += law.correlation * result.correlation.expected;
  return result;
}

// C and R are block diagonal, so the traces need only the diagonal blocks of S⁻¹ = MᵀM - U Uᵀ,
// with U = Mᵀ B.
Regression::Fit Regression::balance(const std::vector<RowMatrix>& whiteners, const RowMatrix& basis,
                                    const Eigen::VectorXd& errors) {
  Fit result{Eigen::VectorXd(rows_.size())};
  Eigen::VectorXd& g = result.weighted_errors;
  RowMatrix u = RowMatrix::Zero(basis.rows(), basis.cols());
  for (int index = 0; index < blocks_.size(); ++index) {
    const auto [first, size] = blocks_[index];
    const RowMatrix& whitener = whiteners[index];
    for (int a = 0; a < size; ++a) {
      const int row = first + a;
      const auto below = whitener.col(a).tail(size - a);
      g[row] = below.dot(errors.segment(row, size - a));
      for (int k = 0; k < below.size(); ++k) u.row(row) += below[k] * basis.row(row + k);
      for (int b = 0; b <= a; ++b) {
        const double precision =
            below.dot(whitener.col(b).tail(size - a)) - u.row(row).dot(u.row(first + b));
        const auto add = [&](Balance& part, double entry) {
          part.observed += entry * g[row] * g[row - a + b];
          part.expected += entry * precision;
        };
        add(result.unlisted, (a == b ? 1 : 2) * crowd_covariance(row, first + b));
        if (b == a - 1 && follows(row)) add(result.correlation, 2);
        if (b < a) continue;
        add(result.noise, 1);
        widen_if_outlier(row, g[row], precision);
      }
    }
  }
  return result;
}

// Given the other rows, this one's error is g / p with variance 1 / p.
void Regression::widen_if_outlier(int row, double weighted_error, double precision) {
  constexpr double kFarthest = 3.5;  // In deviations.
  constexpr double kMostExcess = 1;  // More would take many rounds to undo.
  const double variance = 1 / std::max(precision, 1e-6);
  const double wanted = std::pow(weighted_error * variance / kFarthest, 2);
  excess_[row] = std::clamp(excess_[row] + (wanted - variance) / 2, 0.0, kMostExcess);
}

}  // namespace opinfer::posterior::search
