#include "opinfer/plugin/suitability.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "opinfer/core/error.hpp"

namespace opinfer {
namespace {

constexpr std::size_t kMostFoundStates = 20;

std::vector<double> few_values_of(const Panel& data) {
  std::set<double> values;
  for (const Trajectory& trajectory : data.trajectories) {
    for (const State& state : trajectory.states) {
      for (const double opinion : state) {
        if (!is_missing(opinion)) values.insert(opinion);
        if (values.size() > kMostFoundStates) return {};
      }
    }
  }
  return {values.begin(), values.end()};
}

bool is_rescaled(const Trajectory& trajectory) {
  return trajectory.centre != 0 || trajectory.scale != 1 || trajectory.transform != Transform{};
}

}  // namespace

Dimensions dimensions_of(const Panel& data) {
  const bool stated =
      !data.answers.levels.empty() && std::ranges::none_of(data.trajectories, is_rescaled);
  return {.states = stated ? data.answers.levels : few_values_of(data),
          .topics = std::max<int>(data.topics.size(), 1),
          .inputs = static_cast<int>(data.inputs.size()),
          .traits = static_cast<int>(data.traits.size())};
}

bool looks_discrete(const Panel& data) {
  return !data.answers.ordered || dimensions_of(data).states.size() == 2;
}

bool are_discrete(const RuleSet& rules) {
  return !rules.empty() && rules.front().info.is_discrete();
}

std::optional<std::string> objection(const RuleInfo& rule, const Dimensions& data) {
  const auto needs = [&](const std::string& what) {
    return fmt::format("the rule '{}' needs {}", rule.name, what);
  };
  if (rule.is_discrete() && data.states.empty()) {
    return needs(fmt::format(
        "discrete states, but the opinions take more than {} values; choose a rule for numbers, "
        "or state the answers with --levels and leave out --scale",
        kMostFoundStates));
  }
  if (rule.is_discrete() && data.states.size() < 2) {
    return needs("two states or more, but all the opinions are the same");
  }
  if (rule.opinions == Opinions::kTwoStates && data.states.size() != 2) {
    return needs(fmt::format("two states, but the data have {}; choose a rule for any number",
                             data.states.size()));
  }
  if (data.inputs < rule.inputs) {
    return needs(fmt::format("{} recorded input(s), but the data have {}; name them with --input",
                             rule.inputs, data.inputs));
  }
  if (data.traits < rule.traits) {
    return needs(fmt::format("{} trait(s), but the data have {}; name them with --trait",
                             rule.traits, data.traits));
  }
  if (rule.topics && data.topics < 2) {
    return needs("several topics, but the data have one; name their column with --topic");
  }
  return {};
}

std::optional<std::string> objection(const RuleInfo& rule, const StrategyInfo& strategy) {
  const bool shares = std::ranges::any_of(rule.parameters, &ParameterSpec::shared);
  if (strategy.learns_likelihoods || !(rule.by_likelihood || shares)) return {};
  return fmt::format(
      "the strategy '{}' cannot use the rule '{}', which {}; choose another, such as the default",
      strategy.name, rule.name,
      shares ? "has parameters that all agents share" : "gives probabilities and not one opinion");
}

void check_comparable(const RuleSet& rules) {
  for (const LoadedRule& rule : rules) {
    if (rule.info.is_discrete() == are_discrete(rules)) continue;
    const RuleInfo& first = rules.front().info;
    throw InputError(fmt::format(
        "the rule '{}' gives probabilities of discrete states and '{}' gives numbers, so the two "
        "cannot be compared on the same data; name rules of one kind with --rules",
        first.is_discrete() ? first.name : rule.info.name,
        first.is_discrete() ? rule.info.name : first.name));
  }
}

void check_candidates(const RuleSet& rules, const StrategyInfo& strategy, const Panel& data) {
  check_comparable(rules);
  const Dimensions dimensions = dimensions_of(data);
  for (const LoadedRule& rule : rules) {
    if (const auto reason = objection(rule.info, strategy)) throw InputError(*reason);
    if (const auto reason = objection(rule.info, dimensions)) throw InputError(*reason);
    if (!rule.info.is_discrete() && !data.answers.ordered && dimensions.states.size() > 2) {
      throw InputError(fmt::format(
          "the rule '{}' needs numbers, but the answers have no order; choose a rule for states, "
          "or give their order with --levels",
          rule.info.name));
    }
  }
}

}  // namespace opinfer
