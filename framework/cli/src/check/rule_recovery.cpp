#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "opinfer/plugin/suitability.hpp"
#include "rule_trial.hpp"

namespace opinfer::cli::check {
namespace {

void need_simulator(const Subject& subject) {
  if (!subject.registry.rule_info(subject.name).generative) {
    throw NotApplicable("it is a predictor, which no simulated agent follows");
  }
}

int count_agents(const RuleTrial& trial, const std::function<bool(int)>& holds) {
  int count = 0;
  for (int agent = 0; agent < trial.size(); ++agent) count += holds(agent) ? 1 : 0;
  return count;
}

int count_explained(const RuleTrial& trial, const LoadedRule& rule) {
  return count_agents(trial, [&](int agent) { return trial.is_explained_by(agent, rule); });
}

// Loose, since data can pin a threshold down only to the gap between two observations.
bool is_near(double found, double truth) {
  return found == truth || std::abs(found - truth) <= 0.15 * std::abs(truth) + 1e-4;
}

// What a fit got wrong.
std::vector<std::string> misses(const AgentModel& found, const AgentModel& truth) {
  std::vector<std::string> names;
  for (const auto& [name, value] : truth.parameters) {
    const auto fitted = found.parameters.find(name);
    if (fitted == found.parameters.end() || !is_near(fitted->second, value)) names.push_back(name);
  }
  if (!std::ranges::equal(found.neighbours, truth.neighbours,
                          [](const auto& ours, const auto& theirs) {
                            return is_near(ours.weight.value_or(0), theirs.weight.value_or(0));
                          })) {
    names.emplace_back("the weights");
  }
  return names;
}

void expect_identified(const RuleTrial& trial) {
  ByName<int> missed;
  for (int agent = 0; agent < trial.size(); ++agent) {
    const std::optional<AgentModel> found = trial.fit(agent, trial.true_support(agent));
    if (!found) continue;
    for (const std::string& name : misses(*found, trial.truth(agent))) ++missed[name];
  }
  for (const auto& [name, count] : missed) {
    if (2 * count <= trial.size()) continue;
    throw Failure(fmt::format(
        "fits are exact but miss {} for {} of {} agents: other values give the same updates, as "
        "when two numbers act only through their product. Fix or merge one of them",
        name, count, trial.size()));
  }
}

}  // namespace

void check_recovery(const Subject& subject) {
  need_simulator(subject);
  const RuleTrial trial(subject);
  if (trial.rule().info.by_likelihood) return check_recovery_by_likelihood(subject, trial);
  const int exact = count_explained(trial, trial.rule());
  if (4 * exact < 3 * trial.size()) {
    throw Failure(fmt::format(
        "given the true neighbours, fit reproduces only {} of {} simulated agents. Make fit and "
        "step "
        "agree; with the kit, narrow the parameters' ranges and keep the equation smooth in them",
        exact, trial.size()));
  }
  expect_identified(trial);
  // Strategies cannot count on a sparse fit to find neighbours that have no weights.
  if (!trial.rule().info.weighted) return;
  const int found = count_agents(trial, [&](int agent) {
    const std::optional<AgentModel> model = trial.fit(agent, {.support = Support::kSparse});
    return model && std::ranges::equal(model->neighbours, trial.truth(agent).neighbours, {},
                                       &Neighbour::agent, &Neighbour::agent);
  });
  if (2 * found < trial.size()) {
    throw Failure(fmt::format("a sparse fit finds the neighbours of only {} of {} simulated agents",
                              found, trial.size()));
  }
}

// A more general rule may well explain a simpler one, since ties go to the simpler. That is no
// excuse where each explains the other.
void check_distinct(const Subject& subject) {
  need_simulator(subject);
  const RuleTrial trial(subject);
  if (trial.rule().info.by_likelihood) return check_distinct_by_likelihood(subject, trial);
  const Dimensions dimensions = dimensions_of(trial.group().panel);
  RuleSet rivals = built_in_rules(subject.registry);
  std::ranges::stable_sort(rivals, {},
                           [](const LoadedRule& rival) { return rival.info.complexity; });
  for (const LoadedRule& rival : rivals) {
    if (rival.info.name == subject.name || rival.info.by_likelihood ||
        objection(rival.info, dimensions))
      continue;
    const int explained = count_explained(trial, rival);
    if (2 * explained <= trial.size()) continue;
    if (rival.info.complexity > trial.rule().info.complexity) {
      const RuleTrial theirs({subject.registry, rival.info.name, subject.opinions, subject.seed});
      if (objection(trial.rule().info, dimensions_of(theirs.group().panel))) continue;
      if (2 * count_explained(theirs, trial.rule()) <= theirs.size()) continue;
    }
    throw Failure(fmt::format(
        "'{}' reproduces {} of {} simulated agents exactly. Draw parameters under which the two "
        "differ; if yours is a special case of it, give yours a complexity below {}",
        rival.info.name, explained, trial.size(), rival.info.complexity));
  }
}

}  // namespace opinfer::cli::check
