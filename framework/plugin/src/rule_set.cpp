#include "opinfer/plugin/rule_set.hpp"

#include <fmt/format.h>

#include <cmath>

#include "opinfer/core/check.hpp"
#include "opinfer/core/error.hpp"

namespace opinfer {

int Dimensions::side(ParameterShape shape) const {
  if (shape == ParameterShape::kNumber) return 1;
  return shape == ParameterShape::kByState || shape == ParameterShape::kStateMatrix ? states.size()
                                                                                    : topics;
}

int Dimensions::count(ParameterShape shape) const {
  const bool is_matrix =
      shape == ParameterShape::kStateMatrix || shape == ParameterShape::kTopicMatrix;
  return is_matrix ? side(shape) * side(shape) : side(shape);
}

double DrawRequest::draw(std::string_view name) const {
  const auto found = ranges.find(name);
  if (found == ranges.end()) {
    throw std::logic_error(fmt::format("'{}' is not declared in RuleInfo::draws", name));
  }
  return random.uniform(found->second);
}

const LoadedRule& find_rule(const RuleSet& rules, std::string_view name) {
  for (const LoadedRule& rule : rules) {
    if (rule.info.name == name) return rule;
  }
  std::vector<std::string> names;
  for (const LoadedRule& rule : rules) names.push_back(rule.info.name);
  throw InputError(
      fmt::format("rule '{}' is not among those in use; {}", name, suggest(name, names)));
}

AgentModel draw_agent(const LoadedRule& rule, std::vector<Neighbour> neighbours, Random& random,
                      const ByName<Range>& ranges) {
  return draw_agent(rule, std::move(neighbours), random, ranges, {});
}

AgentModel draw_agent(const LoadedRule& rule, std::vector<Neighbour> neighbours, Random& random,
                      const ByName<Range>& ranges, Dimensions dimensions) {
  if (rule.info.is_discrete() && dimensions.states.empty()) dimensions.states = {-1, 1};
  DrawRequest request{std::move(neighbours), random, {}, std::move(dimensions)};
  std::vector<std::string> names;
  for (const DrawSpec& spec : rule.info.draws) {
    const auto given = ranges.find(spec.name);
    const Range range = given == ranges.end() ? spec.default_range : given->second;
    if (range.low > range.high || !spec.allowed.contains(range.low) ||
        !spec.allowed.contains(range.high)) {
      throw InputError(fmt::format("rule '{}': '{}' is {}..{}, but must rise and lie within {}..{}",
                                   rule.info.name, spec.name, range.low, range.high,
                                   spec.allowed.low, spec.allowed.high));
    }
    request.ranges[spec.name] = range;
    names.push_back(spec.name);
  }
  for (const auto& [name, range] : ranges) {
    if (!request.ranges.contains(name)) {
      throw InputError(
          fmt::format("rule '{}' draws no '{}'; {}", rule.info.name, name, suggest(name, names)));
    }
  }
  return rule->draw(request);
}

std::span<const double> values_in(const AgentModel& model, const ParameterSpec& spec) {
  if (spec.shape == ParameterShape::kNumber) {
    const auto found = model.parameters.find(spec.name);
    if (found != model.parameters.end()) return {&found->second, 1};
  } else if (const auto found = model.arrays.find(spec.name); found != model.arrays.end()) {
    return found->second;
  }
  return {};
}

void set_values(AgentModel& model, const ParameterSpec& spec, std::span<const double> values) {
  if (spec.shape == ParameterShape::kNumber) {
    OPINFER_CHECK(values.size() == 1);
    model.parameters[spec.name] = values.front();
  } else {
    model.arrays[spec.name].assign(values.begin(), values.end());
  }
}

std::span<const double> states_in(const AgentModel& model) {
  const auto found = model.arrays.find(kStatesArray);
  return found == model.arrays.end() ? std::span<const double>{} : found->second;
}

Distribution distribution_of(const Rule& rule, const AgentModel& model, const Situation& now) {
  Distribution next;
  rule.distributions(model, {&now, 1}, {&next, 1});
  return next;
}

double one_step_rmse(const Rule& rule, const AgentModel& model,
                     std::span<const Transition> transitions) {
  double squares = 0;
  for (const Transition& transition : transitions) {
    const double error = rule.step(model, transition.before) - transition.after;
    squares += error * error;
  }
  return transitions.empty() ? 0 : std::sqrt(squares / transitions.size());
}

}  // namespace opinfer
