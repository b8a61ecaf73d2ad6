#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "opinfer/plugin/suitability.hpp"
#include "rule_trial.hpp"

namespace opinfer::cli::check {
namespace {

// All that a rule says about one agent.
struct Answers {
  std::optional<AgentModel> drawn;
  std::optional<AgentModel> fixed;
  std::optional<AgentModel> sparse;
  std::vector<double> steps;
};

Answers answers_on(const RuleTrial& trial, int agent) {
  Answers answers{.fixed = trial.fit(agent, trial.true_support(agent)),
                  .sparse = trial.fit(agent, {.support = Support::kSparse})};
  if (trial.rule().info.generative) {
    Random random(agent);
    answers.drawn = draw_agent(trial.rule(), trial.true_support(agent).required, random, {},
                               dimensions_of(trial.group().panel));
  }
  const std::optional<AgentModel>& model = answers.drawn ? answers.drawn : answers.fixed;
  if (model) answers.steps = trial.steps(agent, *model, trial.rule());
  return answers;
}

void expect_same(const Answers& first, const Answers& second, std::string_view circumstance) {
  const char* culprit = first.drawn != second.drawn                                    ? "draw"
                        : first.steps != second.steps                                  ? "step"
                        : first.fixed != second.fixed || first.sparse != second.sparse ? "fit"
                                                                                       : nullptr;
  if (culprit != nullptr)
    throw Failure(fmt::format("{} gave another result {}", culprit, circumstance));
}

// The host's guard throws on NaN, on an exception and on a model that breaks the declaration.
void rule_runs(const Subject& subject) {
  const RuleTrial trial(subject, /*missing=*/0.15);
  answers_on(trial, 0);
  if (const auto alone = trial.fit(0, {})) trial.steps(0, *alone, trial.rule());
  const auto unobserved = trial.rule()->learner({.agent = 0, .agent_count = trial.size()});
  unobserved->fit(trial.true_support(0));
  unobserved->fit({.support = Support::kSparse});
}

void rule_is_deterministic(const Subject& subject) {
  const RuleTrial trial(subject);
  const std::array first{answers_on(trial, 0), answers_on(trial, 1)};
  for (const int agent : {0, 1}) {
    expect_same(first[agent], answers_on(trial, agent),
                "the second time; take random numbers only from the request, and keep no state");
  }
}

void rule_is_thread_safe(const Subject& subject) {
  constexpr int kRounds = 3;
  constexpr int kStepRepeats = 300;
  constexpr std::string_view kCircumstance =
      "on two threads; share no static or mutable variable between calls";
  const RuleTrial trial(subject);
  const std::array alone{answers_on(trial, 0), answers_on(trial, 1)};
  for (int round = 0; round < kRounds; ++round) {
    on_two_threads(
        [&](int agent) { expect_same(alone[agent], answers_on(trial, agent), kCircumstance); });
  }
  // Steps are so short that they must be many to overlap.
  on_two_threads([&](int agent) {
    Answers again = alone[agent];
    for (int repeat = 0; repeat < kStepRepeats && again.drawn; ++repeat) {
      again.steps = trial.steps(agent, *again.drawn, trial.rule());
      expect_same(alone[agent], again, kCircumstance);
    }
  });
}

// Shuffles the opinions that lie beyond the declared depth. The first ones stay: they are anchors.
void rule_keeps_to_its_depth(const Subject& subject) {
  const LoadedRule rule = subject.registry.rule(subject.name);
  if (!rule.info.generative) throw NotApplicable("it is a predictor");
  const int time = rule.info.depth + 2;
  const Instance group = generate_instance({.agents = 8,
                                            .steps = time,
                                            .trajectories = 5,
                                            .degree = 2.5,
                                            .initial = subject.opinions,
                                            .schedule = Schedule::kTogether},
                                           {rule}, subject.seed);
  Panel shuffled = group.panel;
  for (Trajectory& trajectory : shuffled.trajectories) std::ranges::reverse(trajectory.states[1]);
  for (int k = 0; k < shuffled.trajectories.size(); ++k) {
    for (int i = 0; i < shuffled.size(); ++i) {
      const auto next_in = [&](const Trajectory& trajectory) {
        return distribution_of(
            *rule.rule, group.model.agents[i],
            {i, trajectory.states[time], trajectory.states[0][i], &trajectory, time});
      };
      if (next_in(group.panel.trajectories[k]) == next_in(shuffled.trajectories[k])) continue;
      throw Failure(fmt::format("it looks further back than its .depth of {}; declare how far",
                                rule.info.depth));
    }
  }
}

void expect_obeyed(const FitRequest& request, const AgentModel& model, const RuleInfo& rule) {
  const char* kind = request.support == Support::kFixed ? "fixed" : "sparse";
  const auto find = [&](int other) {
    return std::ranges::find(model.neighbours, other, &Neighbour::agent);
  };
  for (const Neighbour& required : request.required) {
    const auto kept = find(required.agent);
    if (kept == model.neighbours.end()) {
      throw Failure(fmt::format("a {} fit left out a neighbour in FitRequest::required", kind));
    }
    if (rule.negative_edges != NegativeEdges::kNever && required.sign == -kept->sign) {
      throw Failure(fmt::format("a {} fit changed the sign of a required neighbour", kind));
    }
  }
  for (const int excluded : request.excluded) {
    if (find(excluded) != model.neighbours.end()) {
      throw Failure(fmt::format("a {} fit used a neighbour in FitRequest::excluded", kind));
    }
  }
  if (request.support == Support::kFixed && model.neighbours.size() > request.required.size()) {
    throw Failure("a fixed fit added a neighbour; it takes the required ones and no others");
  }
}

// Requests that go against the data, since only those tempt a learner to ignore them.
std::vector<FitRequest> awkward_requests(const RuleTrial& trial, int agent) {
  std::vector<FitRequest> requests;
  const FitRequest truth = trial.true_support(agent);
  if (!truth.required.empty()) {
    requests.push_back({.required = {truth.required.begin() + 1, truth.required.end()},
                        .excluded = {truth.required.front().agent}});
    requests.push_back(truth);
    requests.back().required.front().sign *= -1;
  }
  for (int stranger = 0; stranger < trial.size(); ++stranger) {
    if (stranger == agent || std::ranges::count(truth.required, stranger, &Neighbour::agent) > 0)
      continue;
    requests.push_back(truth);
    requests.back().required.push_back({stranger});
    std::ranges::sort(requests.back().required, {}, &Neighbour::agent);
    break;
  }
  return requests;
}

void rule_respects_neighbours(const Subject& subject) {
  const RuleTrial trial(subject);
  int answered = 0;
  for (const int agent : {0, 1, 2}) {
    // With two transitions a sparse fit can be exact on neighbours that are not the true ones.
    const std::span<const Transition> all = trial.transitions(agent);
    for (const std::span<const Transition> seen : {all, all.first(2)}) {
      const auto learner = trial.rule()->learner({agent, trial.size(), seen, subject.seed});
      for (FitRequest& request : awkward_requests(trial, agent)) {
        for (const Support support : {Support::kFixed, Support::kSparse}) {
          request.support = support;
          const std::optional<AgentModel> model = learner->fit(request);
          if (model) expect_obeyed(request, *model, trial.rule().info);
          answered += model ? 1 : 0;
        }
      }
    }
  }
  if (answered == 0) throw Failure("fit gave no model at all; a fixed fit need not be exact");
}

void rule_saves_and_loads(const Subject& subject) {
  const RuleTrial trial(subject);
  Model fitted = trial.group().model;
  std::vector<Model> models;
  if (trial.rule().info.generative) models.push_back(fitted);
  for (int agent = 0; agent < trial.size(); ++agent) {
    if (auto model = trial.fit(agent, trial.true_support(agent))) fitted.agents[agent] = *model;
  }
  models.push_back(fitted);

  const LoadedRule fresh = subject.registry.rule(subject.name);
  for (const Model& model : models) {
    const Model loaded = saved_and_loaded({.model = model}).model;
    if (loaded != model) throw Failure("a model came back changed from model.json");
    for (int agent = 0; agent < trial.size(); ++agent) {
      if (model.agents[agent].rule != subject.name) continue;
      if (trial.steps(agent, loaded.agents[agent], fresh) !=
          trial.steps(agent, model.agents[agent], trial.rule())) {
        throw Failure("a loaded model steps otherwise; keep all that step needs in the AgentModel");
      }
    }
  }
}

}  // namespace

const std::vector<Check>& rule_checks() {
  static const std::vector<Check> checks{
      {"runs", "it draws, steps and fits, also with absent neighbours or no data", rule_runs},
      {"deterministic", "the same seed gives the same result", rule_is_deterministic},
      {"threads", "two threads get what one gets", rule_is_thread_safe},
      {"depth", "it looks no further back than it declares", rule_keeps_to_its_depth},
      {"neighbours", "required neighbours are kept, and excluded ones left out",
       rule_respects_neighbours},
      {"saves", "its models come back whole from model.json", rule_saves_and_loads},
      {"recovers", "its learner finds what its simulator made", check_recovery},
      {"distinct", "no built-in rule can pass for it", check_distinct}};
  return checks;
}

}  // namespace opinfer::cli::check
