#include "opinfer/core/warnings.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace opinfer {

std::string name_agents(const std::vector<int>& agents, const std::vector<std::string>& names,
                        std::size_t most) {
  const std::size_t shown = std::min(agents.size(), most);
  std::string list;
  for (std::size_t k = 0; k < shown; ++k) {
    if (k > 0) list += k + 1 == agents.size() ? " and " : ", ";
    list += names.at(agents[k]);
  }
  if (shown < agents.size()) list += fmt::format(" and {} more", agents.size() - shown);
  return list;
}

void warn_about(Estimate& estimate, const std::vector<int>& agents,
                const std::vector<std::string>& names, std::string_view code,
                std::string_view message) {
  if (agents.empty()) return;
  estimate.warnings.push_back(
      {std::string(code), fmt::format(fmt::runtime(message), name_agents(agents, names)), agents});
}

}  // namespace opinfer
