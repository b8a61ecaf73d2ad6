#include "sparse_fit.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace opinfer::io {
namespace {

using FitColumn = std::vector<double>;

constexpr int kMostFitTerms = 8;  // Enough for the neighbours that carry most of a move.
// A sum of squares that has shrunk to this share holds nothing but rounding errors.
constexpr double kSpentShare = 1e-18;

double inner(const FitColumn& a, const FitColumn& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

void project_out(const FitColumn& unit, FitColumn& column) {
  const double along = inner(unit, column);
  for (std::size_t row = 0; row < column.size(); ++row) column[row] -= along * unit[row];
}

}  // namespace

// Each chosen feature is projected out of the others, as in Gram and Schmidt's method. One of p
// features enters where it raises twice the log likelihood by 2 log p, which is the most that
// chance gives (Foster and George's risk inflation criterion). A row of leverage h and residual r
// has the error r / (1 - h) when it is left out.
std::vector<double> sparse_fit_errors(std::vector<FitColumn> features, const FitColumn& target) {
  const int rows = static_cast<int>(target.size());
  FitColumn residuals = target;
  FitColumn leverages(rows);
  FitColumn spent(features.size());
  std::ranges::transform(features, spent.begin(),
                         [](const FitColumn& one) { return kSpentShare * inner(one, one); });
  const auto explained_by = [&](std::size_t k) {
    const double squares = inner(features[k], features[k]);
    return squares > spent[k] ? std::pow(inner(features[k], residuals), 2) / squares : 0;
  };
  for (int term = 0; term < std::min(kMostFitTerms, rows / 2); ++term) {
    std::size_t best = 0;
    double explained = explained_by(0);
    for (std::size_t k = 1; term > 0 && k < features.size(); ++k) {
      const double other = explained_by(k);
      if (other <= explained) continue;
      best = k;
      explained = other;
    }
    const double left = inner(residuals, residuals);
    const double least_share = -std::expm1(-2 * std::log(features.size()) / (rows - term));
    if (left <= kSpentShare * inner(target, target)) break;
    if (term > 0 && explained < least_share * left) break;
    if (explained == 0) continue;

    FitColumn unit = features[best];
    const double length = std::sqrt(inner(unit, unit));
    for (int row = 0; row < rows; ++row) {
      unit[row] /= length;
      leverages[row] += unit[row] * unit[row];
    }
    project_out(unit, residuals);
    for (FitColumn& feature : features) project_out(unit, feature);
  }
  for (int row = 0; row < rows; ++row) {
    // A row that alone decides a coefficient is not predicted at all by the others.
    const double freedom = 1 - leverages[row];
    residuals[row] = freedom > std::sqrt(kSpentShare) ? residuals[row] / freedom : target[row];
  }
  return residuals;
}

}  // namespace opinfer::io
