// What the user knows beforehand, and what the data cannot tell.

#include <atomic>

#include "posterior_fixture.hpp"

namespace opinfer::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::Field;

TEST_F(Posterior, ObeysWhatIsKnownEvenAgainstTheData) {
  for (const double noise : {0.0, 0.01}) {
    const Instance truth = generate({.agents = 12, .process_noise = noise});
    const int real = truth.model.agents[0].neighbours.front().agent;
    int stranger = 1;
    while (std::ranges::count(truth.model.agents[0].neighbours, stranger, &Neighbour::agent) > 0) {
      ++stranger;
    }
    const Estimate found =
        learn(truth.panel,
              {.edges = {{{0, real}, EdgeStatus::kAbsent}, {{stranger, 0}, EdgeStatus::kPositive}},
               .rules = {{3, "friedkin_johnsen"}}});
    EXPECT_EQ(probability(found, real, 0), 0);
    EXPECT_EQ(probability(found, 0, stranger), 1);
    EXPECT_THAT(signed_sources(found.model.agents[0]), Contains(stranger + 1));
    EXPECT_EQ(found.agents[3].rule_probabilities.at("friedkin_johnsen"), 1);
  }
}

TEST_F(Posterior, GivesAWholeModelWheneverItIsStopped) {
  const Instance truth = generate({.agents = 12, .process_noise = 0.01});
  for (const int patience : {0, 10, 100}) {
    std::atomic<int> asked = 0;
    const Estimate found = registry.strategy()->learn(
        {.data = truth.panel, .rules = rules, .should_stop = [&] { return ++asked > patience; }});
    EXPECT_FALSE(found.finished);
    EXPECT_EQ(found.model.size(), truth.model.size());
  }
}

TEST_F(Posterior, HurriesToEndWithinItsTime) {
  const Instance truth = generate({.agents = 12, .process_noise = 0.01});
  // Each round takes a second of this clock, and the whole search would take hundreds.
  std::atomic<int> left = 60;
  std::atomic<int> draws = 0;
  const Estimate found = registry.strategy("posterior", {{"chains", "1"}})
                             ->learn({.data = truth.panel,
                                      .rules = rules,
                                      .progress =
                                          [&](std::string_view stage, double) {
                                            --left;
                                            draws += stage == "sampling";
                                          },
                                      .seconds_left = [&] { return left.load(); }});
  EXPECT_FALSE(found.finished);
  EXPECT_NEAR(left, 0, 2);
  EXPECT_GT(draws, 15);
}

TEST_F(Posterior, ReportsNoProcessNoiseInTwoAgentsWithThreeDigits) {
  Panel panel{{"a", "b"}, {{}}};
  for (double a = 0.9, b = -0.4; panel.trajectories[0].states.size() < 11;) {
    panel.trajectories[0].states.push_back({std::round(1e3 * a) / 1e3, std::round(1e3 * b) / 1e3});
    std::tie(a, b) = std::pair(a + 0.2 * (b - a), b + 0.3 * (a - b));
  }
  effort = 1;
  const Noise noise = learn(panel).noise.value();
  EXPECT_EQ(noise.process, 0);
  EXPECT_NEAR(noise.observation, 1e-3 / std::sqrt(12.0), 1e-9);
}

TEST_F(Posterior, TakesNoGivenEdgeForAProofOfInfluence) {
  const Instance truth = generate({.agents = 12});
  Knowledge all_given;
  for (const Edge& edge : network_of(truth.model).edges)
    all_given.edges[{edge.source, edge.target}] = EdgeStatus::kPresent;
  const auto method_with = [&](const Knowledge& knowledge) {
    return registry.strategy()
        ->learn(
            {.data = truth.panel, .rules = rules, .knowledge = knowledge, .test_influence = true})
        .influence.value()
        .method;
  };
  EXPECT_THAT(method_with({}), testing::HasSubstr("exact fit"));
  EXPECT_THAT(method_with(all_given), testing::HasSubstr("sign flips"));
}

TEST_F(Posterior, DropsDisturbancesThatPreciseDataDoNotNeed) {
  effort = 1;  // While edges are missing, a disturbance is not idle.
  const Instance truth =
      generate({.agents = 20, .steps = 8, .trajectories = 4, .process_noise = 1e-4});
  for (const DisturbanceBelief& belief : learn(truth.panel).disturbances) {
    EXPECT_LT(belief.probability, 0.5) << disturbance_name(belief.kind);
  }
}

TEST_F(Posterior, KeepsThePriorOnTheUnseenAndPartsThoseWhoNeverMet) {
  Instance truth = generate({.agents = 12, .process_noise = 0.01});
  std::vector<State>& states = truth.panel.trajectories[0].states;
  for (int t = 0; t < states.size(); ++t) {
    states[t][0] = kMissing;
    states[t][t < 10 ? 1 : 2] = kMissing;
  }
  const Estimate found = learn(truth.panel);
  EXPECT_THAT(warned_agents(found, "no_transitions"), ElementsAre(0));
  EXPECT_NEAR(probability(found, 0, 5), 0.25, 0.15);
  EXPECT_EQ(probability(found, 1, 2), 0);
}

TEST_F(Posterior, WarnsOfConsensus) {
  rules = registry.candidates({"degroot"});
  const auto warnings = [&](int steps) {
    return learn(generate({.agents = 6, .steps = steps, .decimals = 3}).panel).warnings;
  };
  EXPECT_THAT(warnings(150), Contains(Field(&Warning::code, "consensus")));
  EXPECT_THAT(warnings(6), testing::Not(Contains(Field(&Warning::code, "consensus"))));
}

TEST_F(Posterior, NamesTwoWhoMoveAsOneAndSharesTheirEdge) {
  rules = registry.candidates({"degroot"});
  Instance truth = generate({.agents = 8, .steps = 12});
  truth.panel.agents.emplace_back("twin");
  for (State& state : truth.panel.trajectories[0].states) state.push_back(state[0]);
  const Estimate found = learn(truth.panel, {.directed = true});
  EXPECT_THAT(warned_agents(found, "move_as_one"), ElementsAre(0, 8));
  const int listener = truth.model.agents[0].neighbours.front().agent;
  for (const int twin : {0, 8}) EXPECT_NEAR(probability(found, twin, listener), 0.55, 0.35);
}

TEST_F(Posterior, SaysWhereTwoRulesCoincide) {
  rules = registry.candidates({"degroot"});
  const Instance truth = generate({.agents = 6});
  EXPECT_THAT(warned_agents(learn(truth.panel), "rules_tie"), ElementsAre());
  Registry more = registry;
  Plugin copy{.rules = {registry.rules().at("degroot").offer}};
  copy.rules[0].info.name = "averaging";
  more.add(copy, "copy");
  rules = more.candidates({"degroot", "averaging"});
  EXPECT_THAT(warned_agents(learn(truth.panel), "rules_tie"), ElementsAre(0, 1, 2, 3, 4, 5));
}

TEST_F(Posterior, KeepsStillWhoeverNeverMoved) {
  int still = 0;
  for (int seed = 0; seed < 12; ++seed) {
    const Instance truth = generate_instance({.steps = 16}, rules, seed);
    const Estimate found = learn(truth.panel);
    for (const int i : warned_agents(found, "never_moves")) {
      const AgentModel& model = found.model.agents[i];
      const Rule& rule = *find_rule(rules, model.rule).rule;
      EXPECT_LT(one_step_rmse(rule, model, transitions_of(truth.panel, i)), 1e-6) << seed;
      ++still;
    }
  }
  EXPECT_GT(still, 5);
}

TEST_F(Posterior, NamesAnAgentWhomNoRuleFits) {
  rules = registry.candidates({"degroot"});
  const Instance truth = generate({.agents = 10});
  const Dynamics dynamics(truth.model, rules);
  Panel panel = truth.panel;
  std::vector<State>& states = panel.trajectories[0].states;
  Random random(5);
  for (int t = 1; t < states.size(); ++t) {
    states[t] = dynamics.step(states[t - 1], states[0]);
    states[t][4] = random.uniform({-1, 1});
  }
  EXPECT_THAT(warned_agents(learn(panel), "no_rule_fits"), ElementsAre(4));
}

}  // namespace
}  // namespace opinfer::test
