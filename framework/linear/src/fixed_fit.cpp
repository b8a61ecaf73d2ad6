#include <algorithm>
#include <cmath>

#include "opinfer/solvers/least_squares.hpp"
#include "regression.hpp"

namespace opinfer::linear {
namespace {

// A required neighbour stays a neighbour even where its best strength is exactly 0.
constexpr double kFaintestStrength = 1e-18;

struct Coefficients {
  Eigen::VectorXd values;  // The strengths, the own coefficients and any remainder.
  double residual = 0;
};

// Least squares on one column for each term. A term of sign 0 has a strength of either sign.
std::optional<Coefficients> solve_terms(Regression& regression, const std::vector<Neighbour>& terms,
                                        double min_strength) {
  const int own_count = regression.own_ranges.size();
  const int count = terms.size() + own_count + (regression.has_remainder() ? 1 : 0);
  LeastSquaresProblem problem{.matrix = Eigen::MatrixXd::Zero(regression.changes.size(), count),
                              .target = regression.changes,
                              .box = Box::uniform(count, -kUnlimited, kUnlimited)};
  // The unknown is share * strength, so that the constraint on the sum is a plain total.
  for (int j = 0; j < terms.size(); ++j) {
    const int sign = terms[j].sign < 0 ? -1 : 1;
    problem.matrix.col(j) = regression.share(sign) * regression.edge_column(terms[j].agent, sign);
    if (regression.share(sign) < 0) {
      problem.box.upper[j] = -min_strength;
    } else if (terms[j].sign != 0) {
      problem.box.lower[j] = min_strength;
    }
  }
  for (int k = 0; k < own_count; ++k) {
    problem.matrix.col(terms.size() + k) = regression.own_columns.col(k);
    problem.box.lower[terms.size() + k] = regression.own_ranges[k].low;
    problem.box.upper[terms.size() + k] = regression.own_ranges[k].high;
  }
  if (regression.has_remainder()) problem.total = 1;
  if (regression.is_average) problem.box.lower[count - 1] = regression.min_remainder();

  auto y = solve_least_squares(problem);
  if (!y || !y->allFinite()) return {};
  const double residual = (problem.matrix * *y - problem.target).norm();
  return Coefficients{std::move(*y), residual};
}

bool sign_only_negates(Regression& regression, int agent) {
  return !regression.is_average &&
         regression.edge_column(agent, -1) == -regression.edge_column(agent, 1);
}

// Offers each open term both signs at once, and keeps the one that gets more strength.
void guess_signs(Regression& regression, std::vector<Neighbour>& terms,
                 const std::vector<int>& open) {
  std::vector<Neighbour> both = terms;
  both.reserve(terms.size() + open.size());
  for (const int j : open) both.push_back({terms[j].agent, -1});
  const auto relaxed = solve_terms(regression, both, 0);
  if (!relaxed) return;
  for (int k = 0; k < open.size(); ++k) {
    if (std::abs(relaxed->values[terms.size() + k]) > relaxed->values[open[k]]) {
      terms[open[k]].sign = -1;
    }
  }
}

// Turns one open sign after another, for as long as the residual falls.
std::optional<Coefficients> search_signs(Regression& regression, std::vector<Neighbour>& terms,
                                         const std::vector<int>& open) {
  if (!open.empty()) guess_signs(regression, terms, open);
  auto best = solve_terms(regression, terms, regression.options.min_strength);
  for (int tried = 0, k = 0; tried < open.size(); ++tried, k = (k + 1) % open.size()) {
    terms[open[k]].sign *= -1;
    auto turned = solve_terms(regression, terms, regression.options.min_strength);
    if (turned && (!best || turned->residual < best->residual * (1 - 1e-9))) {
      best = std::move(turned);
      tried = 0;
    } else {
      terms[open[k]].sign *= -1;
    }
  }
  return best;
}

}  // namespace

std::optional<AgentModel> fit_fixed(Regression& regression,
                                    const std::vector<Neighbour>& required) {
  std::vector<Neighbour> terms;
  terms.reserve(required.size());
  std::vector<int> open;
  for (const Neighbour& neighbour : required) {
    int sign = regression.has_signs() ? neighbour.sign : 1;
    if (sign == 0 && !sign_only_negates(regression, neighbour.agent)) {
      open.push_back(terms.size());
      sign = 1;
    }
    terms.push_back({neighbour.agent, sign});
  }
  auto best = search_signs(regression, terms, open);
  if (!best) return {};

  const std::span<double> values(best->values.data(), best->values.size());
  for (int j = 0; j < terms.size(); ++j) {
    if (terms[j].sign == 0) terms[j].sign = values[j] < 0 ? -1 : 1;
    values[j] = std::max(std::abs(values[j]), kFaintestStrength);
  }
  return regression.form.model(std::move(terms), values.first(required.size()),
                               values.subspan(required.size(), regression.own_ranges.size()));
}

}  // namespace opinfer::linear
