#include "faults.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "opinfer/core/error.hpp"

namespace opinfer {
namespace {

// Names become YAML keys, column names and the parts of --set KEY.
Fault name_fault(const std::string& name) {
  const bool plain = !name.empty() && std::ranges::all_of(name, [](unsigned char letter) {
    return std::isalnum(letter) != 0 || letter == '_';
  });
  if (plain) return {};
  return fmt::format("the name '{}' must be made of letters, digits and underscores", name);
}

template <typename Spec>
Fault names_fault(const std::vector<Spec>& specs) {
  std::set<std::string> seen;
  for (const Spec& spec : specs) {
    if (Fault fault = name_fault(spec.name)) return fault;
    if (!seen.insert(spec.name).second) return fmt::format("'{}' is declared twice", spec.name);
  }
  return {};
}

Fault options_fault(const std::vector<OptionSpec>& options) {
  for (const OptionSpec& option : options) {
    try {
      parse_option(option, option_text(option.default_value));
    } catch (const InputError& error) {
      return fmt::format("the default of {}", error.what());
    }
  }
  return names_fault(options);
}

Fault neighbours_fault(const AgentModel& model, const RuleInfo& rule, int agent, int agent_count) {
  int previous = -1;
  for (const Neighbour& neighbour : model.neighbours) {
    const int index = neighbour.agent;
    if (index < 0 || index >= agent_count) {
      return fmt::format("neighbour {} is not one of the agents", index);
    }
    if (index == agent) return "the agent is among its own neighbours";
    if (index <= previous) return "the neighbours are repeated or not in rising order";
    if (neighbour.sign != 1 &&
        (neighbour.sign != -1 || rule.negative_edges == NegativeEdges::kNever)) {
      return fmt::format("neighbour {} has the sign {}, which the rule does not allow", index,
                         neighbour.sign);
    }
    if (rule.weighted && !neighbour.weight) return fmt::format("neighbour {} has no weight", index);
    if (!std::isfinite(neighbour.weight.value_or(0))) {
      return fmt::format("the weight of neighbour {} is NaN or infinite", index);
    }
    previous = index;
  }
  return {};
}

Fault whole_model_fault(const Model& model, const LearnRequest& request) {
  const int count = request.data.size();
  if (model.size() != count) {
    return fmt::format("a model of {} agents for data on {}", model.size(), count);
  }
  for (int i = 0; i < count; ++i) {
    const AgentModel& agent = model.agents[i];
    const auto rule = std::ranges::find_if(request.rules, [&](const LoadedRule& candidate) {
      return candidate.info.name == agent.rule;
    });
    const Fault fault = rule == request.rules.end()
                            ? fmt::format("'{}' is not a candidate rule", agent.rule)
                            : fault_of(agent, rule->info, i, count);
    if (fault) return fmt::format("a bad model of '{}': {}", request.data.agents[i], *fault);
  }
  return {};
}

Fault beliefs_fault(const Estimate& estimate, int count) {
  const auto is_agent = [&](int index) { return 0 <= index && index < count; };
  constexpr Range kProbability{0, 1 + 1e-9};
  if (estimate.edges && !std::ranges::all_of(*estimate.edges, [&](const EdgeBelief& edge) {
        return is_agent(edge.source) && is_agent(edge.target) && edge.source != edge.target &&
               kProbability.contains(edge.probability);
      })) {
    return "an edge probability that is outside [0, 1] or not between two agents";
  }
  if (!estimate.agents.empty() && estimate.agents.size() != count) {
    return fmt::format("beliefs on {} agents for data on {}", estimate.agents.size(), count);
  }
  for (const AgentBelief& belief : estimate.agents) {
    for (const auto& [rule, probability] : belief.rule_probabilities) {
      if (!kProbability.contains(probability)) return "a rule probability outside [0, 1]";
    }
  }
  for (const Warning& warning : estimate.warnings) {
    if (!std::ranges::all_of(warning.agents, is_agent)) return "a warning on an unknown agent";
  }
  for (const Trace& trace : estimate.traces) {
    for (const auto& table : trace.values) {
      const auto fits = [&](const auto& row) { return row.size() == trace.rules.size(); };
      if (table.size() != count || !std::ranges::all_of(table, fits)) {
        return fmt::format("the trace '{}' in a wrong size", trace.name);
      }
    }
  }
  return {};
}

}  // namespace

Fault fault_of(const RuleInfo& info) {
  if (Fault fault = name_fault(info.name)) return fault;
  if (Fault fault = names_fault(info.parameters)) return fault;
  if (Fault fault = names_fault(info.draws)) return fault;
  if (info.is_discrete() && !info.by_likelihood) return "a rule for states must be by_likelihood";
  if (info.depth < 0 || info.inputs < 0 || info.traits < 0) {
    return "depth, inputs and traits cannot be negative";
  }
  for (const ParameterSpec& spec : info.parameters) {
    const bool by_state =
        spec.shape == ParameterShape::kByState || spec.shape == ParameterShape::kStateMatrix;
    if (by_state && !info.is_discrete()) {
      return fmt::format("'{}' goes by state, but the rule's opinions are numbers", spec.name);
    }
    if (info.is_discrete() && spec.name == kStatesArray) {
      return fmt::format("the name '{}' is kept for the states themselves", spec.name);
    }
    if ((spec.shared || spec.shape != ParameterShape::kNumber) && !spec.nonlinear &&
        !info.by_likelihood) {
      return fmt::format(
          "'{}' is shared or an array, so it must be nonlinear, or the rule by_likelihood",
          spec.name);
    }
  }
  return options_fault(info.options);
}

Fault fault_of(const StrategyInfo& info) {
  if (Fault fault = name_fault(info.name)) return fault;
  const auto names_a_rule = [&](const OptionSpec& option) {
    return option.name == info.rule_option &&
           std::holds_alternative<std::string>(option.default_value);
  };
  if (!info.rule_option.empty() && std::ranges::none_of(info.options, names_a_rule)) {
    return fmt::format("rule_option '{}' is not one of its text options", info.rule_option);
  }
  return options_fault(info.options);
}

Fault fault_of(const AgentModel& model, const RuleInfo& rule, int agent, int agent_count) {
  if (Fault fault = neighbours_fault(model, rule, agent, agent_count)) return fault;
  if (!std::isfinite(model.self_weight.value_or(0))) return "the self weight is NaN or infinite";
  for (const ParameterSpec& spec : rule.parameters) {
    const std::span<const double> values = values_in(model, spec);
    if (values.empty()) return fmt::format("'{}' is missing", spec.name);
    constexpr double kRounding = 1e-9;
    for (const double value : values) {
      if (Range{spec.range.low - kRounding, spec.range.high + kRounding}.contains(value)) continue;
      return fmt::format("'{}' is {}, outside its range {}..{}", spec.name, value, spec.range.low,
                         spec.range.high);
    }
  }
  if (rule.is_discrete()) {
    const std::span<const double> states = states_in(model);
    if (states.size() < 2 || (rule.opinions == Opinions::kTwoStates && states.size() > 2) ||
        std::ranges::adjacent_find(states, std::greater_equal{}) != states.end()) {
      return fmt::format("the array '{}' must hold the rule's states in rising order",
                         kStatesArray);
    }
  }
  for (const auto& [name, value] : model.parameters) {
    if (std::isnan(value)) return fmt::format("'{}' is NaN", name);
  }
  for (const auto& [name, values] : model.arrays) {
    if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); })) {
      return fmt::format("the array '{}' holds NaN or an infinity", name);
    }
  }
  return {};
}

Fault fault_of(const Distribution& next, std::span<const double> states) {
  constexpr double kRounding = 1e-6;
  double total = 0;
  for (const auto& [opinion, probability, deviation] : next.possibilities()) {
    if (!(probability >= -kRounding)) return fmt::format("the probability {}", probability);
    if (!std::isfinite(opinion + deviation) || deviation < 0) {
      return fmt::format("the opinion {} with the deviation {}", opinion, deviation);
    }
    if (!states.empty() && (deviation > 0 || std::ranges::count(states, opinion) == 0)) {
      return fmt::format("the opinion {}, which is not exactly one of the states", opinion);
    }
    total += probability;
  }
  if (std::abs(total - 1) <= kRounding) return {};
  return fmt::format("probabilities that sum to {}, and not to 1", total);
}

Fault fault_of(const Estimate& estimate, const LearnRequest& request) {
  if (Fault fault = whole_model_fault(estimate.model, request)) return fault;
  for (const Model& sample : estimate.samples) {
    if (Fault fault = whole_model_fault(sample, request)) return fault;
  }
  return beliefs_fault(estimate, request.data.size());
}

}  // namespace opinfer
