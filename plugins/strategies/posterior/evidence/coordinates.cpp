#include "evidence/coordinates.hpp"

#include <algorithm>
#include <cmath>

#include "opinfer/core/check.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "problem/mathematics.hpp"

namespace opinfer::posterior {
namespace {

// Beyond this the exponential of a coordinate would say nothing new, and could overflow.
double tame(double z) { return std::clamp(z, -30.0, 30.0); }

}  // namespace

Coordinates::Coordinates(const Problem& problem, int index) {
  const Capability& capability = problem.capabilities.rules[index];
  if (capability.bounded_confidence != nullptr) add(false);
  if (!capability.is_sampled()) return;
  const RuleInfo& rule = rule_ = problem.request.rules[index].info;
  dimensions_ = dimensions_of(problem.request.data);
  unit_ = rule.is_discrete() ? 1 : problem.data_scale.spread;
  for (const ParameterSpec& spec : rule.parameters) {
    if (!has_coordinates(spec)) continue;
    const int side = dimensions_.side(spec.shape);
    const int count = dimensions_.count(spec.shape);
    // A matrix starts with a raised diagonal, since equal entries would make it singular.
    for (int k = 0; k < count; ++k) add(spec.shared, count > side && k % (side + 1) == 0 ? 1 : 0);
  }
  if (!rule.by_likelihood) return;
  if (rule.weighted) unevenness_ = add(true, -0.5);
  if (rule.weighted && rule.weight_sum != WeightSum::kOne) {
    strength_ = add(false);
    dilution_ = add(true);
  }
  if (!rule.is_discrete()) {
    noise_ = add(false, 0.7);
    outliers_ = add(false);
  }
}

int Coordinates::add(bool shared, double start) {
  shared_.push_back(shared);
  start_.push_back(start);
  return size() - 1;
}

bool Coordinates::has_coordinates(const ParameterSpec& spec) const {
  return rule_.by_likelihood || spec.nonlinear;
}

double Coordinates::value_at(double z, Range range) const {
  if (std::isfinite(range.high - range.low)) return std::lerp(range.low, range.high, logistic(z));
  if (std::isfinite(range.low)) return range.low + unit_ * std::exp(tame(z));
  return std::isfinite(range.high) ? range.high - unit_ * std::exp(tame(-z)) : unit_ * z;
}

AgentModel Coordinates::model(std::span<const double> z) const {
  OPINFER_CHECK(z.size() == size());
  AgentModel model{.rule = rule_.name};
  if (rule_.is_discrete()) model.arrays.emplace(kStatesArray, dimensions_.states);
  std::vector<double> values;
  auto next = z.begin();
  for (const ParameterSpec& spec : rule_.parameters) {
    if (!has_coordinates(spec)) continue;
    values.resize(dimensions_.count(spec.shape));
    for (double& value : values) value = value_at(*next++, spec.range);
    set_values(model, spec, values);
  }
  return model;
}

void Coordinates::weigh(AgentModel& model, std::span<const double> z,
                        std::span<const double> deviates) const {
  if (!rule_.weighted) return;
  // More unevenness would let weights vanish, and an edge would then cost next to nothing.
  constexpr double kMostUnevenness = 1;
  // Strength is stated at this degree, so that it hardly changes with the dilution.
  constexpr double kUsualDegree = 3;
  const double degree = std::max<double>(model.neighbours.size(), 1);
  const double typical = strength_ < 0
                             ? 1
                             : std::exp(tame(z[strength_])) / kUsualDegree *
                                   std::pow(kUsualDegree / degree, logistic(2 * z[dilution_]));
  const double unevenness = kMostUnevenness * logistic(z[unevenness_]);
  const bool has_self = rule_.weight_sum == WeightSum::kOneWithSelf;
  double total = has_self ? 1 : 0;
  for (int j = 0; j < model.neighbours.size(); ++j) {
    const double size = typical * std::exp(unevenness * deviates[j]);
    model.neighbours[j].weight = model.neighbours[j].sign * size;
    total += size;
  }
  if (rule_.weight_sum == WeightSum::kAny) return;
  for (Neighbour& other : model.neighbours) other.weight = other.weight.value_or(0) / total;
  if (has_self) model.self_weight = 1 / total;
}

double Coordinates::noise(std::span<const double> z) const {
  constexpr double kTypical = 0.05;
  return kTypical * std::exp(tame(2 * z[noise_]));
}

double Coordinates::outlier_rate(std::span<const double> z) const {
  constexpr double kMost = 0.2;
  return kMost * logistic(2 * z[outliers_] - 2);
}

}  // namespace opinfer::posterior
