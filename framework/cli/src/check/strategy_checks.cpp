#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "checks.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/plugin/suitability.hpp"

namespace opinfer::cli::check {
namespace {

// A strategy beside a group that follows the built-in default candidates.
class StrategyTrial {
 public:
  StrategyTrial(const Subject& subject, int discussions, double missing = 0)
      : strategy_(subject.registry.strategy(subject.name)), seed_(subject.seed) {
    rules_ = built_in_rules(subject.registry);
    std::erase_if(rules_, [](const LoadedRule& rule) {
      return !rule.info.default_candidate || objection(rule.info, Dimensions{});
    });
    if (rules_.empty()) throw NotApplicable("no built-in rule is installed that could make data");
    group_ = small_group(subject, rules_, discussions, missing);
    std::vector<std::string> names;
    names.reserve(rules_.size());
    for (const LoadedRule& rule : rules_) names.push_back(rule.info.name);
    rules_ = subject.registry.candidates_for(strategy_, names);
  }

  LearnRequest request() const { return {.data = group_.panel, .rules = rules_, .seed = seed_}; }
  Estimate learn() const { return strategy_->learn(request()); }
  const LoadedStrategy& strategy() const { return strategy_; }
  Instance& group() { return group_; }

 private:
  LoadedStrategy strategy_;
  std::uint64_t seed_;
  RuleSet rules_;
  Instance group_;
};

constexpr int kFewDiscussions = 4;

// The host's guard throws on an exception and on an estimate that does not suit the request.
void strategy_runs(const Subject& subject) {
  const StrategyTrial trial(subject, kFewDiscussions, /*missing=*/0.05);
  trial.learn();
  LearnRequest stopped = trial.request();
  stopped.should_stop = [] { return true; };
  trial.strategy()->learn(stopped);
}

void strategy_is_deterministic(const Subject& subject) {
  const StrategyTrial trial(subject, kFewDiscussions);
  with_threads(1, [&] {
    const Estimate first = trial.learn();
    if (first == trial.learn()) return;
    throw Failure("the same request gave another estimate; take all randomness from request.seed");
  });
}

void strategy_is_thread_safe(const Subject& subject) {
  const StrategyTrial trial(subject, kFewDiscussions);
  Estimate alone;
  with_threads(1, [&] { alone = trial.learn(); });
  with_threads(2, [&] {
    if (alone == trial.learn()) return;
    throw Failure(
        "two threads gave another estimate than one; give each task its own Random::fork");
  });
  on_two_threads([&](int /*thread*/) {
    if (alone == trial.learn()) return;
    throw Failure("two calls at once gave another estimate; share no variable between calls");
  });
}

// Claims the opposite of the truth, for two of agent 0's pairs and for its rule.
void strategy_respects_knowledge(const Subject& subject) {
  StrategyTrial trial(subject, kFewDiscussions);
  const AgentModel& truth = trial.group().model.agents[0];
  const auto heeds = [](const AgentModel& model, int other) {
    return std::ranges::count(model.neighbours, other, &Neighbour::agent) > 0;
  };
  LearnRequest request = trial.request();
  const int forbidden = truth.neighbours.at(0).agent;
  request.knowledge.edges[{forbidden, 0}] = EdgeStatus::kAbsent;
  int imposed = request.data.size() - 1;
  while (imposed > 0 && heeds(truth, imposed)) --imposed;
  if (imposed > 0) request.knowledge.edges[{imposed, 0}] = EdgeStatus::kPresent;
  for (const LoadedRule& rule : request.rules) {
    if (rule.info.name == truth.rule || rule.info.negative_edges != NegativeEdges::kNever) continue;
    request.knowledge.rules.emplace(0, rule.info.name);
  }

  const AgentModel found = trial.strategy()->learn(request).model.agents[0];
  constexpr const char* kRemedy = "; constraints_of() says what is settled for each agent";
  if (heeds(found, forbidden)) {
    throw Failure(fmt::format("the model has an edge that is known to be absent{}", kRemedy));
  }
  if (imposed > 0 && !heeds(found, imposed)) {
    throw Failure(fmt::format("the model lacks an edge that is known to be present{}", kRemedy));
  }
  if (!request.knowledge.rules.empty() && found.rule != request.knowledge.rules[0]) {
    throw Failure(fmt::format("an agent whose rule is known got another{}", kRemedy));
  }
}

void strategy_saves_and_loads(const Subject& subject) {
  const Estimate estimate = StrategyTrial(subject, kFewDiscussions).learn();
  if (saved_and_loaded(estimate).model != estimate.model) {
    throw Failure("its model came back changed from model.json");
  }
}

void strategy_recovers(const Subject& subject) {
  constexpr int kSeen = 12;
  StrategyTrial trial(subject, 2 * kSeen);
  Panel unseen = trial.group().panel;
  unseen.trajectories.erase(unseen.trajectories.begin(), unseen.trajectories.begin() + kSeen);
  trial.group().panel.trajectories.resize(kSeen);

  const Model model = trial.learn().model;
  const RuleSet rules = trial.request().rules;
  double errors = 0;
  double moves = 0;
  for (int agent = 0; agent < model.size(); ++agent) {
    const LoadedRule& rule = find_rule(rules, model.agents[agent].rule);
    for (const Transition& seen : transitions_of(unseen, agent)) {
      errors += std::pow(rule->step(model.agents[agent], seen.before) - seen.after, 2);
      moves += std::pow(seen.change(), 2);
    }
  }
  if (errors <= 0.5 * moves) return;
  throw Failure(fmt::format(
      "from ample clean data, its forecasts have {:.0f}% of the error of \"nobody moves\"",
      100 * std::sqrt(errors / moves)));
}

}  // namespace

const std::vector<Check>& strategy_checks() {
  static const std::vector<Check> checks{
      {"runs", "it gives a valid model, also with missing values or when stopped", strategy_runs},
      {"deterministic", "the same seed gives the same result", strategy_is_deterministic},
      {"threads", "two threads get what one gets", strategy_is_thread_safe},
      {"neighbours", "known edges and rules are respected", strategy_respects_knowledge},
      {"saves", "its model comes back whole from model.json", strategy_saves_and_loads},
      {"recovers", "its model forecasts new discussions", strategy_recovers}};
  return checks;
}

}  // namespace opinfer::cli::check
