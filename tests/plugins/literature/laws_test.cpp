// What is known of these models in closed form.

#include <Eigen/LU>
#include <numeric>

#include "plugins/literature/literature.hpp"

namespace opinfer::test {
namespace {

AgentModel voter_with(std::vector<Neighbour> neighbours) {
  return {.rule = "voter",
          .neighbours = std::move(neighbours),
          .parameters = {{"noise", 0}},
          .arrays = {{"appeal", {1, 1}}, {"states", {0, 1}}}};
}

// On the path a - b - c, pi W = pi has pi = (1, 2, 4) / 7, and pi . x is a martingale.
TEST(Voter, FixesOnAStateWithTheChanceThatItsHoldersInfluenceGives) {
  constexpr int kRuns = 3000;
  Model path{{"a", "b", "c"},
             {voter_with({{1, 1, 0.6}}), voter_with({{0, 1, 0.3}, {2, 1, 0.5}}),
              voter_with({{1, 1, 0.25}})}};
  for (const Schedule schedule : {Schedule::kTogether, Schedule::kOneAgent}) {
    path.schedule = schedule;
    const Dynamics dynamics = dynamics_of(path);
    Random random(1);
    double wins = 0;
    for (int run = 0; run < kRuns; ++run) {
      Trajectory trajectory{.states = {{0, 1, 0}}};
      while (std::ranges::min(trajectory.states.back()) !=
             std::ranges::max(trajectory.states.back())) {
        dynamics.advance({&trajectory, 1}, {.random = &random});
      }
      wins += trajectory.states.back()[0];
    }
    EXPECT_NEAR(wins / kRuns, 2.0 / 7, 0.025) << schedule_name(schedule);
  }
}

TEST(Glauber, SettlesIntoGibbsLawWhenOneMovesAtATime) {
  const Eigen::Vector3d bias(0.3, 0, -0.2);
  const Eigen::Matrix3d coupling{{0, 0.6, -0.3}, {0.6, 0, 0.4}, {-0.3, 0.4, 0}};
  Model model{.schedule = Schedule::kOneAgent};
  for (int i = 0; i < 3; ++i) {
    AgentModel& agent =
        model.agents.emplace_back(AgentModel{.rule = "glauber",
                                             .parameters = {{"bias", bias[i]}, {"inertia", 0}},
                                             .arrays = {{"states", {-1, 1}}}});
    for (int j = 0; j < 3; ++j) {
      if (j != i) agent.neighbours.push_back({j, coupling(i, j) > 0 ? 1 : -1, coupling(i, j)});
    }
  }
  Random random(2);
  const Trajectory run = dynamics_of(model).simulate({1, 1, 1}, 100'000, 0, random);
  Eigen::ArrayXd shares(8);
  Eigen::ArrayXd gibbs(8);
  for (int code = 0; code < 8; ++code) {
    const Eigen::Vector3d s((code & 1) * 2 - 1, (code & 2) - 1, (code & 4) / 2.0 - 1);
    shares[code] = std::ranges::count(run.states, State(s.begin(), s.end()));
    gibbs[code] = std::exp(bias.dot(s) + s.dot(coupling * s) / 2);
  }
  EXPECT_LT((shares / shares.sum() - gibbs / gibbs.sum()).abs().maxCoeff(), 0.015);
}

TEST(Threshold, ACascadeRunsDownAPathUntilSomebodyNeedsMoreThanHalf) {
  Model path;
  for (const double threshold : {0.5, 0.5, 0.5, 0.6, 0.5}) {
    const int i = path.size();
    AgentModel& agent = path.agents.emplace_back(
        AgentModel{.rule = "threshold",
                   .parameters = {{"threshold", threshold}, {"persistence", 1}, {"noise", 0}},
                   .arrays = {{"states", {0, 1}}}});
    if (i > 0) agent.neighbours.push_back({i - 1});
    if (i < 4) agent.neighbours.push_back({i + 1});
  }
  const Trajectory run = dynamics_of(path).simulate({1, 0, 0, 0, 0}, 6);
  EXPECT_EQ(run.states[1], (State{1, 1, 0, 0, 0}));
  EXPECT_EQ(run.states[6], (State{1, 1, 1, 0, 0}));
}

TEST(Deffuant, PairsConserveTheMeanAndShrinkTheVariance) {
  const Instance group = group_under(
      "deffuant",
      {.agents = 10,
       .steps = 300,
       .ranges = {{"deffuant", {{"rate", {0.3, 0.3}}, {"confidence_bound", {0.9, 0.9}}}}},
       .schedule = Schedule::kOnePair});
  const std::vector<State>& states = group.panel.trajectories[0].states;
  const auto sum = [](const State& x) { return std::accumulate(x.begin(), x.end(), 0.0); };
  const auto squares = [](const State& x) {
    return std::inner_product(x.begin(), x.end(), x.begin(), 0.0);
  };
  for (std::size_t t = 1; t < states.size(); ++t) {
    EXPECT_NEAR(sum(states[t]), sum(states[0]), 1e-12);
    EXPECT_LE(squares(states[t]), squares(states[t - 1]) + 1e-12);
  }
  EXPECT_LT(squares(states.back()), 0.9 * squares(states.front()));
  EXPECT_EQ(schedule_of(group.panel), Schedule::kOnePair);
}

TEST(Deffuant, MeetsANeighbourWhoIsPresentByWeight) {
  const AgentModel agent{"deffuant",
                         {{1, 1, 0.2}, {2, 1, 0.6}, {3, 1, 0.2}},
                         {},
                         {{"rate", 0.5}, {"confidence_bound", 1}}};
  const State state{0, 0.5, 2, kMissing};
  const Distribution next = distribution_of(*literature().rule("deffuant").rule, agent, {0, state});
  EXPECT_DOUBLE_EQ(next.probability_of(0.25), 0.25);
  EXPECT_DOUBLE_EQ(next.probability_of(0), 0.75);
}

TEST(Memory, BlendsANeighboursLastTwoOpinions) {
  const Model pair{
      {}, {{"memory", {{1, 1, 0.5}}, {}, {{"recall", 0.25}}}, {"memory", {}, {}, {{"recall", 0}}}}};
  Trajectory run{.states = {{9, 4}, {0, 8}}};
  dynamics_of(pair).advance({&run, 1});
  EXPECT_DOUBLE_EQ(run.states.back()[0], 0.5 * (0.75 * 8 + 0.25 * 4));
}

TEST(Taylor, EverybodyEndsAtASteadySignalAndAGapInItExertsNoPull) {
  const Model pair{{},
                   {{"taylor", {{1, 1, 0.3}}, {}, {{"exposure", 0.4}}},
                    {"taylor", {{0, 1, 0.5}}, {}, {{"exposure", 0}}}}};
  Trajectory run{.states = {{1, 1}}, .inputs = {std::vector<State>(200, {3, 3})}};
  run.inputs[0][0] = {kMissing, kMissing};
  const Dynamics dynamics = dynamics_of(pair);
  for (int t = 0; t < 200; ++t) dynamics.advance({&run, 1});
  EXPECT_EQ(run.states[1], (State{1, 1}));
  EXPECT_NEAR(run.states.back()[1], 3, 1e-12);
}

// X = W X C' + B X(0), which is (I - C (x) W) vec X = vec(B X(0)).
TEST(BeliefSystem, ReachesTheLimitOfItsLinearSystem) {
  constexpr int kAgents = 5;
  constexpr int kTopics = 3;
  const Instance group = group_under("belief_system", {.agents = kAgents, .steps = 300});
  const std::vector<Trajectory>& topics = group.panel.trajectories;
  ASSERT_EQ(topics.size(), kTopics);
  const std::vector<double>& logic = group.model.agents[0].arrays.at("logic");
  Eigen::MatrixXd system = Eigen::MatrixXd::Identity(kAgents * kTopics, kAgents * kTopics);
  Eigen::VectorXd anchored(kAgents * kTopics);
  for (int i = 0; i < kAgents; ++i) {
    const AgentModel& agent = group.model.agents[i];
    EXPECT_EQ(agent.arrays.at("logic"), logic);
    std::vector<Neighbour> heard = agent.neighbours;
    heard.push_back({i, 1, agent.self_weight});
    for (int k = 0; k < kTopics; ++k) {
      anchored[k * kAgents + i] = agent.parameter("stubbornness") * topics[k].states[0][i];
      for (int l = 0; l < kTopics; ++l) {
        for (const Neighbour& other : heard) {
          system(k * kAgents + i, l * kAgents + other.agent) -=
              logic[k * kTopics + l] * other.weight.value_or(0);
        }
      }
    }
  }
  const Eigen::VectorXd limit = system.partialPivLu().solve(anchored);
  for (int place = 0; place < limit.size(); ++place) {
    EXPECT_NEAR(topics[place / kAgents].states.back()[place % kAgents], limit[place], 1e-10);
  }
}

TEST(Schedules, ARecordOfEachUpdateShowsWhoMovesWhen) {
  for (const Schedule schedule : {Schedule::kTogether, Schedule::kOneAgent, Schedule::kOnePair}) {
    const Instance group = group_under("degroot", {.agents = 8, .steps = 40, .schedule = schedule});
    EXPECT_EQ(schedule_of(group.panel), schedule);
  }
}

TEST(Schedules, AForecastAllowsForHavingNoTurn) {
  const Model pair{{}, {voter_with({{1, 1, 0.6}}), voter_with({})}, {}, Schedule::kOneAgent};
  const State state{0, 1};
  EXPECT_DOUBLE_EQ(dynamics_of(pair).forecast({0, state}).probability_of(1), 0.3);
  EXPECT_THAT(refusal_of([&] {
                dynamics_of(pair).simulate({0, 0.5}, 1);
              }),
              testing::HasSubstr("states are 0, 1"));
}

}  // namespace
}  // namespace opinfer::test
