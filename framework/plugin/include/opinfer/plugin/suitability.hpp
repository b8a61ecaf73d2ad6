#pragma once

#include <optional>
#include <string>

#include "opinfer/plugin/strategy.hpp"

// Which rules go with which data and strategies.
namespace opinfer {

// The states are the stated levels, or else the values that occur, if those are few.
Dimensions dimensions_of(const Panel& data);

// Whether the answers are best taken for states: they have no order, or there are just two.
bool looks_discrete(const Panel& data);

// Whether these are rules for states. Candidates never mix the two kinds.
bool are_discrete(const RuleSet& rules);

// Why the rule cannot be learned from such data, or by that strategy, with a remedy.
std::optional<std::string> objection(const RuleInfo& rule, const Dimensions& data);
std::optional<std::string> objection(const RuleInfo& rule, const StrategyInfo& strategy);

// Throws InputError where some rules are for states and others for numbers.
void check_comparable(const RuleSet& rules);
// Throws InputError on that, and on any objection.
void check_candidates(const RuleSet& rules, const StrategyInfo& strategy, const Panel& data);

}  // namespace opinfer
