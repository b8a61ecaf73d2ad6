// What holds for every strategy on the bandit loop.

#include "bandit_fixture.hpp"
#include "opinfer/core/parallel.hpp"

namespace opinfer::test {
namespace {

using testing::Contains;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::Not;

class EveryBandit : public BanditRing, public testing::WithParamInterface<const char*> {
 protected:
  Estimate learn() const { return learn_with(GetParam()); }
};
INSTANTIATE_TEST_SUITE_P(Strategies, EveryBandit,
                         testing::Values("epsilon_greedy", "epsilon_greedy_plus", "random_search",
                                         "initial", "initial_plus", "ucb"),
                         [](const auto& test) { return std::string(test.param); });

TEST_P(EveryBandit, RecoversLinearAgentsFromUnequalTrajectoriesWithAbsences) {
  simulate({2, 7, 3, 5, 4, 6, 1, 5, 4}, 0.15);
  const Estimate estimate = learn();
  expect_truth(estimate, linear_agents);
  EXPECT_TRUE(estimate.finished);
  for (const int i : linear_agents)
    EXPECT_THAT(warned_agents(estimate, "no_rule_fits"), Not(Contains(i)));
}

TEST_P(EveryBandit, IsNotMisledByAnOpinionThatWasHeardButNotRecorded) {
  simulate({6, 6, 6, 6, 6, 6});
  for (int k = 0; k < 4; ++k) panel.trajectories[k].states[2][2 * k] = kMissing;
  expect_truth(learn(), linear_agents);
}

TEST_P(EveryBandit, OneAndTwoThreadsGiveTheSameEstimate) {
  simulate({6});  // Too short to be unique, so every random choice shows.
  Estimate alone;
  Estimate together;
  with_threads(1, [&] { alone = learn(); });
  with_threads(2, [&] { together = learn(); });
  EXPECT_TRUE(alone == together);
}

TEST_P(EveryBandit, NamesTheAgentWhomNoRuleFits) {
  for (Trajectory& trajectory : panel.trajectories) {
    trajectory.states.back()[0] += 0.1 * random.normal();
  }
  const Estimate estimate = learn();
  EXPECT_THAT(warned_agents(estimate, "no_rule_fits"), Contains(0));
  EXPECT_THAT(estimate.warnings, Contains(testing::Field(&Warning::message, HasSubstr("agent0"))));
  // Least squares still finds the agent's neighbours.
  EXPECT_THAT(signed_sources(estimate.model.agents[0]), testing::IsSupersetOf({2, 8}));
}

TEST_P(EveryBandit, RespectsWhatTheUserKnows) {
  request.knowledge.edges = {{{0, 1}, EdgeStatus::kAbsent},
                             {{0, 4}, EdgeStatus::kPresent},
                             {{3, 5}, EdgeStatus::kNegative}};
  request.knowledge.rules = {{2, "degroot"}};
  const std::vector<AgentModel> agents = learn().model.agents;
  EXPECT_THAT(signed_sources(agents[0]), Not(Contains(testing::AnyOf(2, -2))));
  EXPECT_THAT(signed_sources(agents[1]), Not(Contains(testing::AnyOf(1, -1))));
  EXPECT_THAT(signed_sources(agents[0]), Contains(testing::AnyOf(5, -5)));
  EXPECT_THAT(signed_sources(agents[4]), Contains(testing::AnyOf(1, -1)));
  EXPECT_THAT(signed_sources(agents[5]), Contains(-4));
  EXPECT_EQ(agents[2].rule, "degroot");

  request.knowledge = {.directed = true, .edges = {{{0, 1}, EdgeStatus::kAbsent}}};
  expect_truth(learn(), {0});  // It may still listen to agent 1.
}

TEST_P(EveryBandit, CopesWithAgentsWhoWereHardlySeen) {
  simulate({8});
  std::vector<State>& states = panel.trajectories[0].states;
  for (int t = 0; t < states.size(); ++t) {
    states[t][0] = kMissing;
    if (t > 1) states[t][1] = kMissing;
    if (t < 3) states[t][2] = kMissing;
  }
  const Estimate estimate = learn();
  EXPECT_THAT(warned_agents(estimate, "no_transitions"), ElementsAre(0));
  EXPECT_THAT(warned_agents(estimate, "no_validation"), ElementsAre(1));
  EXPECT_TRUE(estimate.model.agents[0].neighbours.empty());
  // Agents 1 and 2 never met.
  EXPECT_THAT(signed_sources(estimate.model.agents[2]), Not(Contains(testing::AnyOf(2, -2))));
}

TEST_P(EveryBandit, AGroupThatNeverMovesHasNoEdges) {
  panel.trajectories = {{.states = std::vector(6, random_state(8, random))}};
  for (const AgentModel& agent : learn().model.agents) {
    EXPECT_EQ(agent.rule, "degroot");  // The simplest of four that fit.
    EXPECT_TRUE(agent.neighbours.empty());
  }
}

TEST_P(EveryBandit, StoppedAtOnceStillGivesAModel) {
  request.should_stop = [] { return true; };
  const Estimate estimate = learn();
  EXPECT_FALSE(estimate.finished);
  EXPECT_EQ(estimate.model.size(), 8);
  EXPECT_EQ(estimate.traces.at(0).values.size(), 1);
}

TEST_P(EveryBandit, ARuleFromAnotherLibraryIsAFifthArm) {
  registry.load(test::in_build("tests/framework/bandit/median_rule.so"));
  request.rules = registry.candidates();
  request.knowledge.rules = {{0, "median"}};
  const Estimate estimate = learn();
  EXPECT_THAT(estimate.traces.at(0).rules, ElementsAre("degroot", "friedkin_johnsen", "repelling",
                                                       "hegselmann_krause", "median"));
  EXPECT_EQ(estimate.model.agents[0].rule, "median");
}

}  // namespace
}  // namespace opinfer::test
