#include <fmt/format.h>

#include <algorithm>

#include "figures.hpp"

namespace opinfer::report {

RuleStyles::RuleStyles(const StoredModel& stored)
    : model_(stored.estimate.model), rules_(stored.rules) {
  for (const AgentModel& agent : model_.agents) {
    if (std::ranges::find(rules_, agent.rule) == rules_.end()) rules_.push_back(agent.rule);
  }
}

Style RuleStyles::of_rule(std::string_view rule) const {
  return style_of(static_cast<int>(std::ranges::find(rules_, rule) - rules_.begin()));
}

std::vector<LegendEntry> RuleStyles::legend() const {
  std::vector<LegendEntry> entries;
  for (const std::string& rule : rules_) {
    const auto followers = std::ranges::count(model_.agents, rule, &AgentModel::rule);
    if (followers > 0) entries.push_back({fmt::format("{} ({})", rule, followers), of_rule(rule)});
  }
  return entries;
}

}  // namespace opinfer::report
