#include "problems.hpp"

#include <algorithm>
#include <set>

#include "discussions.hpp"
#include "opinfer/io/csv.hpp"

namespace opinfer::study {
namespace {

std::set<std::string> strangers_to(const Panel& panel, const Study& study) {
  std::set<std::string> strangers;
  for (const StudyGroup& group : study.groups) {
    strangers.insert(group.panel.agents.begin(), group.panel.agents.end());
  }
  for (const std::string& member : panel.agents) strangers.erase(member);
  return strangers;
}

// A name that is in no group stays, and is refused as the slip that it is.
void forget(const std::set<std::string>& strangers, const Panel& panel, KnownFacts& known) {
  const auto is_in_study = [&](const std::string& name) {
    return strangers.contains(name) || std::ranges::count(panel.agents, name) > 0;
  };
  const auto names_stranger = [&](const std::string& edge) {
    const auto rows = parse_csv(edge, "an edge");
    return rows.size() == 1 && rows[0].size() >= 2 && is_in_study(rows[0][0]) &&
           is_in_study(rows[0][1]) &&
           (strangers.contains(rows[0][0]) || strangers.contains(rows[0][1]));
  };
  std::erase_if(known.edges, names_stranger);
  std::erase_if(known.absent, names_stranger);
  std::erase_if(known.rules, [&](const auto& rule) { return strangers.contains(rule.first); });
}

void keep_condition(const std::string& condition, PanelData& data) {
  std::erase_if(data.panel.trajectories,
                [&](const Trajectory& one) { return condition_of(one) != condition; });
  ReadSummary summary = summarise(data.panel);
  // The panel holds only the start of a long gap.
  for (Gap& gap : summary.gaps) {
    for (const Gap& read : data.summary.gaps) {
      if (read.trajectory == gap.trajectory && read.first == gap.first && read.last == gap.last) {
        gap.steps = read.steps;
      }
    }
  }
  summary.files = data.summary.files;
  summary.layout = data.summary.layout;
  summary.encoding = data.summary.encoding;
  summary.delimiter = data.summary.delimiter;
  data.summary = std::move(summary);
}

}  // namespace

std::vector<GroupProblem> problems_of(const StudyData& data, int index,
                                      const Configuration& configuration,
                                      const Registry& registry) {
  PanelData whole = data.group(index);
  const std::set<std::string> strangers = strangers_to(whole.panel, data.study);
  // Graph files lose these nodes.
  std::ranges::copy(strangers, std::back_inserter(whole.silent_agents));
  Configuration own = configuration;
  forget(strangers, whole.panel, own.known);
  Problem problem = make_problem(std::move(whole), own, registry);
  problem.data.silent_agents = {};

  std::vector<GroupProblem> problems;
  for (const Trajectory& trajectory : problem.data.panel.trajectories) {
    const std::string& condition = condition_of(trajectory);
    if (std::ranges::count(problems, condition, &GroupProblem::condition) > 0) continue;
    problems.push_back({data.study.groups[index].name, condition, problem});
    keep_condition(condition, problems.back().problem.data);
  }
  return problems;
}

}  // namespace opinfer::study
