#pragma once

#include <optional>
#include <string>

#include "opinfer/plugin/strategy.hpp"

// Each function says what is wrong with something that a plugin or a file handed over.
namespace opinfer {

using Fault = std::optional<std::string>;

Fault fault_of(const RuleInfo& info);
Fault fault_of(const StrategyInfo& info);
// `agent` is -1 where it is not known.
Fault fault_of(const AgentModel& model, const RuleInfo& rule, int agent, int agent_count);
// `states` is empty for a rule on numbers.
Fault fault_of(const Distribution& next, std::span<const double> states);
Fault fault_of(const Estimate& estimate, const LearnRequest& request);

}  // namespace opinfer
