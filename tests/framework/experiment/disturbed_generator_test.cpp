#include <cmath>
#include <set>

#include "experiment_fixture.hpp"
#include "opinfer/experiment/problem.hpp"

namespace opinfer::test {
namespace {

class DisturbedGenerator : public ExperimentFixture {
 protected:
  Problem problem_of(const std::string& settings) {
    const Experiment experiment = load("generate: {" + settings + "}");
    return make_problem(experiment.common(), experiment.registry());
  }
  Trajectory alone(const std::string& settings) {
    return problem_of("independent: true, " + settings).data.panel.trajectories.at(0);
  }
};

TEST_F(DisturbedGenerator, IndependentAgentsHaveNoEdgeAndStayWhereTheyAre) {
  const Problem problem = problem_of("independent: true");
  EXPECT_THAT(problem.truth.value().network.edges, testing::IsEmpty());
  const std::vector<State>& states = problem.data.panel.trajectories[0].states;
  EXPECT_THAT(states.back(), testing::Pointwise(testing::DoubleNear(1e-12), states.front()));
}

TEST_F(DisturbedGenerator, EachTermMovesAsItsEquationSays) {
  const std::string plain = "shares: {degroot: 1}, ";
  const Trajectory drift = alone(plain + "trend: 1, momentum: 0.5");
  EXPECT_NEAR(drift.states[3][4] - drift.states[0][4], 1 + 1.5 + 1.75, 1e-12);

  const Trajectory pulled = alone(plain + "source: 0.5");
  EXPECT_NEAR(pulled.states[2][0] - pulled.states[2][1],
              (pulled.states[0][0] - pulled.states[0][1]) / 4, 1e-12);

  const Trajectory shaken = alone(plain + "shock: 0.1, shock_reach: 1, steps: 2000");
  double squares = 0;
  for (int t = 1; t <= 2000; ++t)
    squares += std::pow(shaken.states[t][0] - shaken.states[t - 1][0], 2);
  EXPECT_NEAR(std::sqrt(squares / 2000), 0.1, 0.006);
  EXPECT_NEAR(shaken.states[9][0] - shaken.states[0][0], shaken.states[9][7] - shaken.states[0][7],
              1e-12);

  for (const int lead : {0, 1}) {
    const Trajectory told = alone(
        plain + "signals: 1, treatments: 1, input_effect: 2, input_lead: " + std::to_string(lead));
    EXPECT_NEAR(told.states[4][3] - told.states[3][3],
                2 * (told.inputs[0][3 + lead][3] + told.inputs[1][3 + lead][3]), 1e-12);
  }
}

TEST_F(DisturbedGenerator, ADisturbanceChangesNeitherTheNetworkNorTheStart) {
  const Problem plain = problem_of("agents: 12");
  const Problem disturbed = problem_of("agents: 12, own_level: 0.1..0.2, shock: 0.1, signals: 2");
  EXPECT_EQ(plain.truth.value().network.edges, disturbed.truth.value().network.edges);
  EXPECT_EQ(plain.data.panel.trajectories[0].states[0],
            disturbed.data.panel.trajectories[0].states[0]);
  EXPECT_THAT(disturbed.data.panel.inputs, ElementsAre("signal1", "signal2"));
}

TEST_F(DisturbedGenerator, AnswersKeepToTheScaleAndHeap) {
  const Problem problem = problem_of(
      "independent: true, agents: 200, initial: 0..100, shares: {degroot: 1}, observation_noise: "
      "30, "
      "answer_levels: 101, heaping: 0.5, heap: 10, unchanged: 0.2");
  EXPECT_THAT(problem.data.panel.answers.levels,
              testing::IsEmpty());  // That is for a learner to find.
  const std::vector<State>& states = problem.data.panel.trajectories[0].states;
  std::set<double> answers;
  double inner = 0;
  double heaped = 0;
  double repeated = 0;
  double unheaped = 0;
  for (int t = 1; t < states.size(); ++t) {
    for (int i = 0; i < 200; ++i) {
      answers.insert(states[t][i]);
      if (std::fmod(states[t - 1][i], 10) != 0) {
        ++unheaped;
        repeated += states[t][i] == states[t - 1][i] ? 1 : 0;
      }
      if (states[t][i] < 5 || states[t][i] >= 95) continue;
      ++inner;
      heaped += std::fmod(states[t][i], 10) == 0 ? 1 : 0;
    }
  }
  EXPECT_EQ(answers.size(), 101);
  EXPECT_EQ(*answers.rbegin(), 100);
  EXPECT_NEAR(heaped / inner, 0.55, 0.04);
  EXPECT_NEAR(repeated / unheaped, 0.2, 0.04);
}

TEST_F(DisturbedGenerator, HiddenAgentsTakePartButAreNotRecorded) {
  const Problem whole = problem_of("agents: 12");
  const Problem part = problem_of("agents: 9, hidden: 3");
  ASSERT_EQ(part.data.panel.size(), 9);
  const auto place = [&](int i) { return std::stoi(part.data.panel.agents[i].substr(1)); };
  for (int i = 0; i < 9; ++i) {
    EXPECT_EQ(part.data.panel.trajectories[0].states[5][i],
              whole.data.panel.trajectories[0].states[5][place(i)]);
    EXPECT_EQ(part.truth.value().rules[i], whole.truth.value().rules[place(i)]);
  }
  ASSERT_FALSE(part.truth.value().network.edges.empty());
  for (Edge edge : part.truth.value().network.edges) {
    edge = {place(edge.source), place(edge.target), edge.sign, edge.weight};
    EXPECT_THAT(whole.truth.value().network.edges, testing::Contains(edge));
  }
}

TEST(UnlistedPairs, CountWithTheirProbability) {
  const Truth truth{{{"a", "b", "c"}, {{0, 1}}}};
  const Estimate estimate{.model = {{"a", "b", "c"}, std::vector<AgentModel>(3)},
                          .edges = {{{0, 1, 1}}},
                          .unlisted_probability = 0.06};
  Scores scores;
  score_network(truth, estimate, scores);
  EXPECT_NEAR(scores.metrics.at("calibration_error"), 0.05, 1e-12);
}

}  // namespace
}  // namespace opinfer::test
