#include "verdict/network_gain.hpp"

#include <algorithm>
#include <cmath>

#include "opinfer/core/check.hpp"
#include "problem/mathematics.hpp"

namespace opinfer::posterior {

NetworkGain::NetworkGain(const Eigen::MatrixXd& sources, const Eigen::MatrixXd& fixed_terms)
    : basis_(sources.rows(), 0) {
  OPINFER_CHECK(sources.rows() == fixed_terms.rows());
  const auto new_direction = [&](const Eigen::VectorXd& column) -> Eigen::VectorXd {
    const Eigen::VectorXd rest = without_fixed_terms(column);
    return rest.norm() > 1e-6 * column.norm() ? rest.normalized() : 0 * rest;
  };
  for (const auto& term : fixed_terms.colwise()) {
    const Eigen::VectorXd direction = new_direction(term);
    if (direction.isZero()) continue;
    basis_.conservativeResize(Eigen::NoChange, basis_.cols() + 1);
    basis_.rightCols(1) = direction;
  }
  sources_ = sources;
  for (auto source : sources_.colwise()) source = new_direction(source);
  gram_ = sources_.transpose() * sources_;
  freedom_ = (fixed_terms.rowwise().squaredNorm().array() > 0).count() - basis_.cols();
}

// Orthogonal least squares on the Gram matrix: each chosen source adds a column to a Cholesky
// factor, and is taken out of the other sources' lengths and products with y.
Eigen::VectorXd NetworkGain::of(const Eigen::MatrixXd& moves,
                                std::vector<Eigen::MatrixXd> varying_terms) const {
  constexpr int kMostSources = 6;
  const int forced = varying_terms.size();
  const int freedom = freedom_ - forced;
  const int steps = std::clamp(freedom / 2, 0, kMostSources);
  const double penalty = std::log(sources_.cols());

  const auto take_out = [](const Eigen::MatrixXd& directions, Eigen::MatrixXd& columns) {
    columns -= directions * directions.cwiseProduct(columns).colwise().sum().eval().asDiagonal();
  };
  Eigen::MatrixXd rest = without_fixed_terms(moves);
  std::vector<Eigen::MatrixXd> forced_factors;
  forced_factors.reserve(forced);
  for (int k = 0; k < forced; ++k) {
    Eigen::MatrixXd& term = varying_terms[k];
    term = without_fixed_terms(term);
    for (int l = 0; l < k; ++l) take_out(varying_terms[l], term);
    for (auto direction : term.colwise()) direction /= direction.norm() + 1e-9;
    take_out(term, rest);
    forced_factors.emplace_back(sources_.transpose() * term);
  }

  Eigen::MatrixXd all_products = sources_.transpose() * rest;
  Eigen::MatrixXd factor(sources_.cols(), forced + steps);
  Eigen::ArrayXd lengths;  // Squared.
  Eigen::VectorXd gains = Eigen::VectorXd::Zero(moves.cols());
  for (int column = 0; column < moves.cols(); ++column) {
    auto products = all_products.col(column);
    lengths = gram_.diagonal();
    for (int k = 0; k < forced; ++k) {
      factor.col(k) = forced_factors[k].col(column);
      lengths -= factor.col(k).array().square();
    }
    const double first_squares = rest.col(column).squaredNorm();
    double squares = first_squares;
    for (int k = forced; k < forced + steps && squares > 1e-12 * first_squares; ++k) {
      int best = 0;
      // Influence mostly attracts, so a source that repels counts for less.
      constexpr double kRepelling = 0.5;
      (products.array().max(-kRepelling * products.array()).square() / (lengths.max(0) + 1e-9))
          .maxCoeff(&best);
      if (lengths[best] < 1e-7) break;
      const double length = std::sqrt(lengths[best]);
      const double drop = square(products[best] / length);
      factor.col(k) = gram_.col(best);
      for (int l = 0; l < k; ++l) factor.col(k) -= factor(best, l) * factor.col(l);
      factor.col(k) /= length;
      products -= products[best] / length * factor.col(k);
      lengths -= factor.col(k).array().square();
      squares = std::max(squares - drop, 1e-12 * first_squares);
      gains[column] = std::max(gains[column], freedom / 2.0 * std::log(first_squares / squares) -
                                                  (k - forced + 1) * penalty);
    }
  }
  return gains;
}

}  // namespace opinfer::posterior
