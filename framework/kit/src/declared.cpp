#include "declared.hpp"

#include <fmt/core.h>

#include <numeric>

#include "opinfer/core/error.hpp"
#include "opinfer/kit/agent.hpp"
#include "opinfer/linear/weights.hpp"

namespace opinfer::kit {
namespace {

DrawSpec draw_spec(const Declaration& declaration, const Parameter& parameter) {
  const Range draw = parameter.draw == Range{} ? parameter.range : parameter.draw;
  if (!std::isfinite(draw.high - draw.low) || draw.low > draw.high ||
      !parameter.range.contains(draw.low) || !parameter.range.contains(draw.high)) {
    throw InputError(fmt::format(
        "rule '{}': parameter '{}' needs a finite, rising .draw within its .range {}..{}",
        declaration.name, parameter.name, parameter.range.low, parameter.range.high));
  }
  return {parameter.name, draw, parameter.range, parameter.help};
}

}  // namespace

RuleInfo detail::info_of(const Declaration& declaration) {
  RuleInfo info{.name = declaration.name,
                .summary = declaration.summary,
                .options = declaration.options,
                .negative_edges = declaration.negative_edges,
                .weighted = declaration.weights != Weights::kNone,
                .default_candidate = declaration.default_candidate,
                .complexity = declaration.complexity};
  for (const Parameter& parameter : declaration.parameters) {
    info.parameters.push_back({parameter.name, parameter.range, parameter.help});
    info.draws.push_back(draw_spec(declaration, parameter));
  }
  constexpr Range kPositive{1e-9, 1e9};
  if (declaration.weights == Weights::kShares) {
    info.draws.push_back({"weight",
                          {0.5, 1},
                          kPositive,
                          "The size of each weight, before all are scaled to sum to 1."});
  } else if (declaration.weights == Weights::kFree) {
    info.draws.push_back(
        {"weight", {0.05, 0.15}, kPositive, "The size of each neighbour's weight."});
  }
  return info;
}

int detail::index_of(std::span<const Parameter> declared, std::string_view name) {
  for (int k = 0; k < declared.size(); ++k) {
    if (declared[k].name == name) return k;
  }
  throw std::logic_error(fmt::format("'{}' is not among the declared .parameters", name));
}

std::vector<double> values_of(const Declaration& declaration, const AgentModel& model) {
  std::vector<double> values;
  values.reserve(declaration.parameters.size() + model.neighbours.size() + 1);
  for (const Parameter& parameter : declaration.parameters) {
    values.push_back(model.parameter(parameter.name));
  }
  if (declaration.weights == Weights::kNone) return values;
  double left = 1;
  for (const Neighbour& other : model.neighbours) {
    values.push_back(std::abs(other.weight.value_or(0)));
    left -= values.back();
  }
  // Taken from the others, so that the share of an edge that is cut falls back on the agent.
  if (declaration.weights == Weights::kShares) values.push_back(std::max(left, 0.0));
  return values;
}

AgentModel model_of(const Declaration& declaration, std::vector<Neighbour> neighbours,
                    std::span<const double> values) {
  AgentModel model{.neighbours = std::move(neighbours)};
  auto value = values.begin();
  for (const Parameter& parameter : declaration.parameters) {
    model.parameters[parameter.name] = *value++;
  }
  for (Neighbour& other : model.neighbours) {
    if (declaration.negative_edges == NegativeEdges::kNever) other.sign = 1;
    other.weight.reset();
    if (declaration.weights != Weights::kNone) other.weight = other.sign * *value++;
  }
  if (declaration.weights == Weights::kShares) model.self_weight = *value;
  return model;
}

std::vector<double> draw_values(const Declaration& declaration, const DrawRequest& request) {
  std::vector<double> values;
  values.reserve(declaration.parameters.size());
  for (const Parameter& parameter : declaration.parameters) {
    values.push_back(request.draw(parameter.name));
  }
  if (declaration.weights == Weights::kNone) return values;
  std::vector<double> weights = relative_sizes(request.neighbours);
  for (double& weight : weights) weight *= request.draw("weight");
  if (declaration.weights == Weights::kShares) {
    weights.push_back(request.draw("weight"));
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
  }
  values.insert(values.end(), weights.begin(), weights.end());
  return values;
}

}  // namespace opinfer::kit
