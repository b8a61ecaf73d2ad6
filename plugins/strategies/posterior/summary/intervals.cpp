#include "summary/intervals.hpp"

#include <Eigen/Cholesky>
#include <algorithm>

namespace opinfer::posterior {

Range central_range(std::vector<double> values, double point) {
  if (values.empty()) return {point, point};
  std::ranges::sort(values);
  const std::size_t outside = values.size() / 20;
  return {std::min(point, values[outside]), std::max(point, values[values.size() - 1 - outside])};
}

Intervals central_intervals(const AgentModel& point, const std::vector<const AgentModel*>& draws) {
  ByName<std::vector<double>> parameters;
  std::map<int, std::vector<double>> weights;
  for (const AgentModel* draw : draws) {
    for (const auto& [name, value] : draw->parameters) parameters[name].push_back(value);
    for (const Neighbour& neighbour : draw->neighbours) {
      if (neighbour.weight) weights[neighbour.agent].push_back(*neighbour.weight);
    }
  }
  Intervals intervals;
  for (const auto& [name, value] : point.parameters) {
    intervals.parameters[name] = central_range(parameters[name], value);
  }
  for (const Neighbour& neighbour : point.neighbours) {
    if (neighbour.weight) {
      intervals.weights[neighbour.agent] =
          central_range(weights[neighbour.agent], *neighbour.weight);
    }
  }
  return intervals;
}

// With J the derivatives of the predictions by the unknowns, and D the widths of a broad prior,
//
//   covariance = (JᵀJ / noise² + D⁻²)⁻¹.
//
// An interval reaches 1.645 standard deviations to each side, within the unknown's range. See
// docs/model.md, "From draws to results".
Intervals curvature_intervals(const LoadedRule& rule, const AgentModel& point,
                              std::span<const Transition> transitions, double noise) {
  struct Unknown {
    double* value;
    Range range;
    Range* interval;
  };
  AgentModel model = point;
  Intervals intervals;
  std::vector<Unknown> unknowns;
  for (const ParameterSpec& spec : rule.info.parameters) {
    double& value = model.parameters[spec.name];
    if (std::isfinite(value))
      unknowns.push_back({&value, spec.range, &intervals.parameters[spec.name]});
  }
  for (Neighbour& neighbour : model.neighbours) {
    if (!neighbour.weight) continue;
    const Range range = neighbour.sign > 0 ? Range{0, kUnlimited} : Range{-kUnlimited, 0};
    unknowns.push_back({&*neighbour.weight, range, &intervals.weights[neighbour.agent]});
  }

  // The extra rows are a broad prior, for what the data leave open.
  const int count = unknowns.size();
  const int rows = transitions.size();
  Eigen::MatrixXd sensitivities = Eigen::MatrixXd::Zero(rows + count, count);
  std::vector<Situation> situations(rows);
  std::ranges::transform(transitions, situations.begin(), &Transition::before);
  const auto predictions_of = [&](const AgentModel& values) {
    std::vector<Distribution> next(rows);
    rule->distributions(values, situations, next);
    Eigen::VectorXd means(rows);
    std::ranges::transform(next, means.begin(), &Distribution::mean);
    return means;
  };
  const Eigen::VectorXd at_point = predictions_of(point);
  for (int k = 0; k < count; ++k) {
    const auto [value, range, interval] = unknowns[k];
    const double scale = 1 + std::abs(*value);
    const double nudge = (range.contains(*value + 1e-6 * scale) ? 1e-6 : -1e-6) * scale;
    const double kept = std::exchange(*value, *value + nudge);
    sensitivities.col(k).head(rows) = (predictions_of(model) - at_point) / (nudge * noise);
    *value = kept;
    sensitivities(rows + k, k) =
        1 / (std::isfinite(range.high - range.low) ? range.high - range.low + 1e-12 : 3 * scale);
  }
  const Eigen::MatrixXd precision = sensitivities.transpose() * sensitivities;
  const Eigen::MatrixXd covariance =
      precision.ldlt().solve(Eigen::MatrixXd::Identity(count, count));
  for (int k = 0; k < count; ++k) {
    const auto [value, range, interval] = unknowns[k];
    const double reach = 1.645 * std::sqrt(std::abs(covariance(k, k)));
    *interval = {std::max(range.low, *value - reach), std::min(range.high, *value + reach)};
  }
  return intervals;
}

}  // namespace opinfer::posterior
