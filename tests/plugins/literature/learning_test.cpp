#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/metrics.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "plugins/literature/literature.hpp"

namespace opinfer::test {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

Estimate learn_from(const Panel& data, const std::vector<std::string>& rules, bool test = false) {
  return literature().strategy()->learn({.data = data,
                                         .rules = literature().candidates(rules),
                                         .effort = 0.15,
                                         .test_influence = test});
}

Scores scores_of(const Instance& truth, const Estimate& found) {
  Scores scores;
  const Truth known = truth_of(truth.model, literature().rules_of(truth.model), {-1, 1});
  score_network(known, found, scores);
  score_rules(known, found.model, scores);
  return scores;
}

struct Recovery {
  std::string name;
  std::vector<std::string> rules;  // The true one first.
  GeneratorOptions options;
};

void PrintTo(const Recovery& recovery, std::ostream* out) { *out << recovery.name; }

class RecoversRule : public testing::TestWithParam<Recovery> {};

TEST_P(RecoversRule, WithItsNetworkAgainstItsRivals) {
  GeneratorOptions options = GetParam().options;
  options.agents = 8;
  options.degree = 2.5;
  const Instance truth = group_under(GetParam().rules.front(), options);
  const Estimate found = learn_from(truth.panel, GetParam().rules);
  const Scores scores = scores_of(truth, found);
  EXPECT_GE(scores.metrics.at(std::string(metric::kF1)), 0.9);
  EXPECT_GE(scores.metrics.at(std::string(metric::kRuleAccuracy)), 0.75);
  EXPECT_EQ(found.model.schedule, truth.model.schedule);
}

INSTANTIATE_TEST_SUITE_P(
    Literature, RecoversRule,
    testing::Values(
        Recovery{"voter", {"voter"}, {.steps = 4, .trajectories = 30, .states = 3}},
        Recovery{"glauber", {"glauber", "voter"}, {.steps = 10, .trajectories = 25}},
        Recovery{"threshold", {"threshold", "glauber"}, {.steps = 3, .trajectories = 40}},
        Recovery{"deffuant",
                 {"deffuant", "degroot"},
                 {.steps = 5, .trajectories = 10, .process_noise = 0.005}},
        Recovery{"memory",
                 {"memory", "degroot"},
                 {.steps = 4, .trajectories = 5, .process_noise = 0.01}},
        Recovery{"taylor", {"taylor", "degroot"}, {.steps = 4, .trajectories = 5}},
        Recovery{"degroot_among_them",
                 {"degroot", "deffuant"},
                 {.steps = 4, .trajectories = 5, .process_noise = 0.01}},
        Recovery{"voter_by_turns",
                 {"voter"},
                 {.steps = 30, .trajectories = 40, .states = 3, .schedule = Schedule::kOneAgent}},
        Recovery{"degroot_by_turns",
                 {"degroot"},
                 {.steps = 40, .trajectories = 4, .schedule = Schedule::kOneAgent}},
        Recovery{"deffuant_in_pairs",
                 {"deffuant"},
                 {.steps = 20, .trajectories = 8, .schedule = Schedule::kOnePair}}));

TEST(BeliefSystem, LearnsOneMatrixOfLogicForAll) {
  const Instance truth = group_under(
      "belief_system", {.agents = 8, .steps = 3, .trajectories = 3, .process_noise = 0.005});
  const Estimate found = learn_from(truth.panel, {"belief_system", "friedkin_johnsen"});
  EXPECT_GE(scores_of(truth, found).metrics.at(std::string(metric::kF1)), 0.9);
  const std::vector<double>& logic = found.model.agents[0].arrays.at("logic");
  EXPECT_THAT(logic, testing::Pointwise(testing::DoubleNear(0.03),
                                        truth.model.agents[0].arrays.at("logic")));
  for (const AgentModel& agent : found.model.agents) EXPECT_EQ(agent.arrays.at("logic"), logic);
}

TEST(Deffuant, ReportsTheNoiseAroundAMeetingAndNotAroundTheMean) {
  const Instance truth =
      group_under("deffuant", {.agents = 8, .steps = 5, .trajectories = 8, .process_noise = 0.01});
  const Noise noise = learn_from(truth.panel, {"deffuant"}).noise.value_or(Noise{});
  EXPECT_NEAR(std::hypot(noise.process, noise.observation), 0.01, 0.003);
}

TEST(Deffuant, ItsInfluenceIsFoundThoughTheMeansShowLittle) {
  const Instance truth = group_under(
      "deffuant", {.agents = 10, .steps = 4, .trajectories = 10, .process_noise = 0.005});
  const Estimate found = learn_from(truth.panel, {"deffuant"}, true);
  EXPECT_LE(found.influence.value_or(InfluenceVerdict{}).p_value, 0.01);
}

// Each agent has a leaning and sticks to its answers, and news turns them all.
Panel strangers_under_news(int agents, Random random) {
  Panel panel{.agents = std::vector<std::string>(agents)};
  State leanings(agents);
  for (double& leaning : leanings) leaning = 0.5 * random.normal();
  for (int k = 0; k < 6; ++k) {
    std::vector<State>& states = panel.trajectories.emplace_back().states;
    State state(agents);
    for (int t = 0; t < 15; ++t) {
      const double news = 1.5 * random.normal();
      for (int i = 0; i < agents; ++i) {
        state[i] = random.chance(1 / (1 + std::exp(-(leanings[i] + state[i] + news)))) ? 1 : -1;
      }
      states.push_back(state);
    }
  }
  return panel;
}

TEST(States, NewsAndInertiaMakeNoEdgesAndNoClaimOfInfluence) {
  const Estimate found =
      learn_from(strangers_under_news(12, Random(3)), {"voter", "glauber"}, true);
  EXPECT_LE(network_of(found.model).edges.size(), 2);
  EXPECT_GT(found.influence.value_or(InfluenceVerdict{0}).p_value, 0.05);
  EXPECT_EQ(std::ranges::count(found.warnings, "common_shocks", &Warning::code), 1);
  EXPECT_FALSE(found.noise.has_value());
}

TEST(States, InfluenceIsFoundAmongVotersWithAnyNumberOfThreads) {
  const Instance truth =
      group_under("voter", {.agents = 8, .steps = 4, .trajectories = 15, .states = 3});
  std::array<Estimate, 2> found;
  for (const int threads : {1, 2}) {
    with_threads(threads, [&] { found[threads - 1] = learn_from(truth.panel, {"voter"}, true); });
  }
  EXPECT_LE(found[0].influence.value_or(InfluenceVerdict{}).p_value, 0.01);
  EXPECT_TRUE(found[0] == found[1]);
}

TEST(KitLearner, MaximisesTheLikelihoodOnGivenNeighbours) {
  const Instance truth = group_under("glauber", {.agents = 4, .steps = 3000});
  const std::vector<Transition> seen = transitions_of(truth.panel, 0);
  const AgentModel& real = truth.model.agents[0];
  FitRequest request;
  for (const Neighbour& other : real.neighbours) request.required.push_back({other.agent, 0});
  const LoadedRule rule = literature().rule("glauber");
  const AgentModel found = rule->learner({0, 4, seen})->fit(request).value_or(AgentModel{});
  ASSERT_EQ(found.neighbours.size(), real.neighbours.size());
  EXPECT_NEAR(found.parameter("bias"), real.parameter("bias"), 0.08);
  for (int j = 0; j < real.neighbours.size(); ++j) {
    EXPECT_NEAR(found.neighbours[j].weight.value_or(0), real.neighbours[j].weight.value_or(0),
                0.08);
  }
}

std::vector<std::string> candidates_on(const Panel& data, const char* strategy,
                                       const std::vector<std::string>& named = {}) {
  std::vector<std::string> names;
  for (const LoadedRule& rule :
       literature().candidates_on(data, literature().strategy(strategy), named)) {
    names.push_back(rule.info.name);
  }
  return names;
}

TEST(Candidates, FollowTheKindOfData) {
  const Panel numbers = group_under("degroot", {}).panel;
  const Panel two = group_under("voter", {}).panel;
  Panel three = group_under("voter", {.states = 3}).panel;
  EXPECT_THAT(candidates_on(numbers, "posterior"), ElementsAre("degroot", "friedkin_johnsen"));
  EXPECT_THAT(candidates_on(two, "posterior"), ElementsAre("voter", "glauber", "threshold"));
  EXPECT_THAT(candidates_on(two, "epsilon_greedy"), ElementsAre("degroot", "friedkin_johnsen"));
  EXPECT_THAT(candidates_on(three, "posterior"), ElementsAre("voter"));
  three.answers.ordered = true;
  EXPECT_THAT(candidates_on(three, "posterior"), ElementsAre("degroot", "friedkin_johnsen"));
}

TEST(Candidates, AreRefusedByNameWithTheReason) {
  const Panel numbers = group_under("degroot", {}).panel;
  const Panel three = group_under("voter", {.states = 3}).panel;
  const auto refusal = [](const Panel& data, const char* strategy,
                          const std::vector<std::string>& named) {
    return refusal_of([&] { candidates_on(data, strategy, named); });
  };
  EXPECT_THAT(refusal(three, "posterior", {"voter", "degroot"}), HasSubstr("cannot be compared"));
  EXPECT_THAT(refusal(three, "posterior", {"glauber"}), HasSubstr("'glauber' needs two states"));
  EXPECT_THAT(refusal(three, "posterior", {"degroot"}), HasSubstr("have no order"));
  EXPECT_THAT(refusal(three, "epsilon_greedy", {}), HasSubstr("'epsilon_greedy' has no rule"));
  EXPECT_THAT(refusal(numbers, "posterior", {"voter"}), HasSubstr("needs discrete states"));
  EXPECT_THAT(refusal(numbers, "posterior", {"taylor"}), HasSubstr("--input"));
  EXPECT_THAT(refusal(numbers, "posterior", {"belief_system"}), HasSubstr("--topic"));
  EXPECT_THAT(refusal(numbers, "epsilon_greedy", {"deffuant"}),
              HasSubstr("'epsilon_greedy' cannot use the rule 'deffuant'"));
  EXPECT_THAT(refusal_of([] { group_under("voter", {.process_noise = 0.1}); }),
              HasSubstr("process_noise"));
}

}  // namespace
}  // namespace opinfer::test
