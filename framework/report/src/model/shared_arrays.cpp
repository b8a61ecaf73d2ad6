#include <fmt/format.h>

#include <algorithm>

#include "draw/raster.hpp"
#include "draw/words.hpp"
#include "findings.hpp"

namespace opinfer::report {
namespace {

// The names of the states or topics that the parameter runs over.
std::vector<std::string> sides_of(const ParameterSpec& spec, const AgentModel& agent,
                                  const Variables& variables) {
  if (spec.shape == ParameterShape::kByTopic || spec.shape == ParameterShape::kTopicMatrix) {
    return variables.topics;
  }
  std::vector<std::string> names;
  for (const double state : states_in(agent))
    names.push_back(answer_text(variables.answers, state));
  return names;
}

}  // namespace

void add_shared_arrays(Page& page, const StoredModel& stored, const RuleSet& rules) {
  const std::vector<AgentModel>& agents = stored.estimate.model.agents;
  for (const LoadedRule& rule : rules) {
    const auto agent = std::ranges::find(agents, rule.info.name, &AgentModel::rule);
    for (const ParameterSpec& spec : rule.info.parameters) {
      if (agent == agents.end() || !spec.shared || spec.shape == ParameterShape::kNumber) continue;
      const std::vector<std::string> sides = sides_of(spec, *agent, stored.variables);
      const std::span<const double> values = values_in(*agent, spec);
      if (sides.empty() || values.size() % sides.size() != 0) continue;
      std::vector<Row> rows = {{""}};
      rows[0].insert(rows[0].end(), sides.begin(), sides.end());
      for (std::size_t k = 0; k < values.size(); ++k) {
        if (k % sides.size() == 0) {
          const bool is_matrix = values.size() == sides.size() * sides.size();
          rows.push_back({is_matrix ? sides[k / sides.size()] : ""});
        }
        rows.back().push_back(rounded(values[k]));
      }
      page.table(
          fmt::format("The {} that all agents under {} share", spaced(spec.name), rule.info.name),
          rows);
    }
  }
}

}  // namespace opinfer::report
