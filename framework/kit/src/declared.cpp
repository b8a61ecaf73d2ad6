#include "declared.hpp"

#include <fmt/format.h>

#include <numeric>
#include <set>

#include "opinfer/core/error.hpp"
#include "opinfer/linear/weights.hpp"
#include "opinfer/plugin/rule_set.hpp"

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

bool is_array(const Parameter& parameter) { return parameter.shape != ParameterShape::kNumber; }

bool is_matrix(ParameterShape shape) {
  return shape == ParameterShape::kStateMatrix || shape == ParameterShape::kTopicMatrix;
}

DrawSpec weight_spec(const Declaration& declaration) {
  constexpr Range kPositive{1e-9, 1e9};
  DrawSpec spec =
      declaration.weights == Weights::kFree
          ? DrawSpec{"weight", {0.05, 0.15}, kPositive, "The size of each neighbour's weight."}
          : DrawSpec{"weight",
                     {0.5, 1},
                     kPositive,
                     "The size of each weight, before all are scaled to sum to 1."};
  if (declaration.weight_draw != Range{}) spec.default_range = declaration.weight_draw;
  return spec;
}

void scale_to(double total, std::span<double> values) {
  const double sum = std::accumulate(values.begin(), values.end(), 0.0);
  for (double& value : values) value = sum > 0 ? value * total / sum : 0;
}

}  // namespace

RuleInfo detail::info_of(const Declaration& declaration, bool by_likelihood) {
  if (declaration.opinions != Opinions::kNumbers && !by_likelihood) {
    throw InputError(
        fmt::format("rule '{}': a rule for states needs add_chance_rule", declaration.name));
  }
  RuleInfo info{.name = declaration.name,
                .summary = declaration.summary,
                .options = declaration.options,
                .negative_edges = declaration.negative_edges,
                .weighted = declaration.weights != Weights::kNone,
                .default_candidate = declaration.default_candidate,
                .complexity = declaration.complexity,
                .opinions = declaration.opinions,
                .by_likelihood = by_likelihood,
                .weight_sum = declaration.weights == Weights::kShares     ? WeightSum::kOneWithSelf
                              : declaration.weights == Weights::kRelative ? WeightSum::kOne
                                                                          : WeightSum::kAny,
                .depth = declaration.depth,
                .inputs = declaration.inputs,
                .traits = declaration.traits,
                .topics = declaration.topics,
                .schedule = declaration.schedule};
  for (const Parameter& parameter : declaration.parameters) {
    if (parameter.stochastic && !is_matrix(parameter.shape)) {
      throw InputError(fmt::format("rule '{}': parameter '{}' is .stochastic, but no matrix",
                                   declaration.name, parameter.name));
    }
    info.parameters.push_back(
        {parameter.name, parameter.range, parameter.help, parameter.shared, parameter.shape});
    info.draws.push_back(draw_spec(declaration, parameter));
  }
  if (info.weighted) info.draws.push_back(weight_spec(declaration));
  return info;
}

void detail::fail_undeclared(std::string_view name, bool as_array) {
  throw std::logic_error(fmt::format("'{}' is not among the declared .parameters that are {}", name,
                                     as_array ? "arrays" : "plain numbers"));
}

void detail::fail_index(int index, int size) {
  throw InputError(fmt::format(
      "an array of size {} has no entry {}; the model may be for fewer topics or states", size,
      index));
}

std::vector<double> values_of(const Declaration& declaration, const AgentModel& model) {
  std::vector<double> values;
  values.reserve(declaration.parameters.size() + model.neighbours.size() + 1);
  for (const Parameter& parameter : declaration.parameters) {
    values.push_back(is_array(parameter) ? 0 : model.parameter(parameter.name));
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
    if (!is_array(parameter)) model.parameters[parameter.name] = *value;
    ++value;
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
    values.push_back(is_array(parameter) ? 0 : request.draw(parameter.name));
  }
  if (declaration.weights == Weights::kNone) return values;
  std::vector<double> weights = relative_sizes(request.neighbours);
  for (double& weight : weights) weight *= request.draw("weight");
  if (declaration.weights == Weights::kShares) weights.push_back(request.draw("weight"));
  if (declaration.weights != Weights::kFree) scale_to(1, weights);
  values.insert(values.end(), weights.begin(), weights.end());
  return values;
}

std::vector<Array> arrays_of(const Declaration& declaration, const AgentModel& model) {
  std::vector<Array> arrays;
  for (int k = 0; k < declaration.parameters.size(); ++k) {
    const Parameter& parameter = declaration.parameters[k];
    const auto found = is_array(parameter) ? model.arrays.find(parameter.name) : model.arrays.end();
    if (is_array(parameter) && found == model.arrays.end()) {
      throw InputError(fmt::format("an agent lacks the array '{}'", parameter.name));
    }
    if (found == model.arrays.end()) continue;
    const double count = found->second.size();
    arrays.resize(k);
    arrays.emplace_back(found->second,
                        static_cast<int>(is_matrix(parameter.shape) ? std::sqrt(count) : count));
  }
  return arrays;
}

ByName<std::vector<double>> draw_arrays(const Declaration& declaration,
                                        const DrawRequest& request) {
  ByName<std::vector<double>> arrays;
  if (declaration.opinions != Opinions::kNumbers)
    arrays.emplace(kStatesArray, request.dimensions.states);
  for (const Parameter& parameter : declaration.parameters) {
    if (!is_array(parameter)) continue;
    std::vector<double>& entries = arrays[parameter.name];
    entries.resize(request.dimensions.count(parameter.shape));
    for (double& entry : entries) {
      entry = parameter.stochastic ? request.random.gamma(1) : request.draw(parameter.name);
    }
    const int side = request.dimensions.side(parameter.shape);
    for (int k = 0; k < side && parameter.stochastic; ++k) {
      const std::span row = std::span(entries).subspan(k * side, side);
      const double diagonal = side == 1 ? 1 : request.draw(parameter.name);
      row[k] = 0;
      scale_to(1 - diagonal, row);
      row[k] = diagonal;
    }
  }
  return arrays;
}

double point_in(Range range, double place, double unit) {
  if (std::isfinite(range.low) && std::isfinite(range.high)) {
    if (range.low > 0) return range.low * std::pow(range.high / range.low, place);
    return std::lerp(range.low, range.high, place);
  }
  const double distance = unit * std::pow(4, 2 * place - 1);
  if (std::isfinite(range.low)) return range.low + distance;
  if (std::isfinite(range.high)) return range.high - distance;
  return unit * (4 * place - 2);
}

AgentModel starting_model(const RuleInfo& info, std::span<const Transition> transitions,
                          double place) {
  Dimensions dimensions;
  std::set<double> states;
  double spread = 0;
  for (const Transition& transition : transitions) {
    dimensions.topics = transition.before.topic_count();
    spread = std::max(spread, std::abs(transition.change()));
    if (!info.is_discrete()) continue;
    states.insert(transition.after);
    for (const double state : transition.before.opinions) {
      if (!is_missing(state)) states.insert(state);
    }
  }
  AgentModel model;
  if (info.is_discrete()) {
    while (states.size() < 2) states.insert(states.empty() ? -1 : *states.rbegin() + 2);
    dimensions.states.assign(states.begin(), states.end());
    model.arrays.emplace(kStatesArray, dimensions.states);
  }
  for (const ParameterSpec& spec : info.parameters) {
    const double value = point_in(spec.range, place, spread > 0 ? spread : 1);
    std::vector<double> values(dimensions.count(spec.shape), value);
    // A matrix of equal entries would be singular.
    const int side = dimensions.side(spec.shape);
    for (int k = 0; k < side && is_matrix(spec.shape); ++k) {
      values[k * side + k] = point_in(spec.range, (1 + place) / 2, 1);
    }
    set_values(model, spec, values);
  }
  return model;
}

}  // namespace opinfer::kit
