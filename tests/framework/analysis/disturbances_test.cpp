#include <gmock/gmock.h>

#include "models.hpp"
#include "opinfer/analysis/held_out.hpp"
#include "opinfer/analysis/prediction.hpp"
#include "opinfer/analysis/replay.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer::test {
namespace {

using testing::DoubleNear;
using testing::HasSubstr;
using testing::Pointwise;
using Kind = Disturbance::Kind;

Model loners(int count, const std::vector<Disturbance>& disturbances) {
  return {std::vector<std::string>(count, "loner"),
          std::vector<AgentModel>(count, {.rule = "degroot", .self_weight = 1}), disturbances};
}

Panel run_of(const Model& model, const State& start, int steps, double noise, Random& random) {
  Panel panel{model.names, {{.states = {start}}}};
  const Dynamics dynamics(model, paper_rules());
  for (int t = 0; t < steps; ++t) dynamics.advance(panel.trajectories, {&random, noise, 0});
  return panel;
}

// Gives one model where edges may exist, and another where they are forbidden.
struct TwoAnswers : Strategy {
  TwoAnswers(Model with, Model without) : linked(std::move(with)), unlinked(std::move(without)) {}

  Estimate learn(const LearnRequest& request) const override {
    EXPECT_FALSE(request.test_influence);
    return {request.knowledge.edge(0, 1) == EdgeStatus::kAbsent ? unlinked : linked};
  }

  Model linked;
  Model unlinked;
};

TEST(Replay, MatchesTheSimulatorForEveryKindThatHasNothingUnseen) {
  Model model = path_of_three();
  for (const Kind kind : {Kind::kMomentum, Kind::kTrend, Kind::kSettling, Kind::kGroupMean}) {
    model.disturbances.push_back({kind, {0.1, 0.2, 0.05}});
  }
  Random random(1);
  const Panel panel = run_of(model, {0, 1, 8}, 5, 0, random);
  const Replay replayed = replay({model}, paper_rules(), panel).at(0);
  for (int t = 1; t <= 5; ++t) {
    const State& observed = panel.trajectories[0].states[t];
    EXPECT_THAT(replayed.one_step[t], Pointwise(DoubleNear(1e-12), observed));
    EXPECT_THAT(replayed.free_run[t], Pointwise(DoubleNear(1e-12), observed));
  }
}

TEST(Replay, LearnsASourceAsBayesRuleDoes) {
  // The first moves are y = c s + N(0, 0.1²), with s ~ N(0, 2²).
  const Estimate estimate{.model = loners(2, {{Kind::kSource, {0.5, 0.25}, {{9}}, {0, 2}}}),
                          .noise = Noise{0.1}};
  const Panel panel{estimate.model.names, {{.states = {{0, 0}, {0.6, 0.2}, {0, 0}}}}};
  const double source = (0.5 * 0.6 + 0.25 * 0.2) / 0.01 / ((0.25 + 0.0625) / 0.01 + 0.25);
  const Replay replayed = replay(estimate, paper_rules(), panel).at(0);
  EXPECT_EQ(replayed.one_step[1], (State{0, 0}));  // The fitted 9 knew the future.
  EXPECT_NEAR(replayed.one_step[2][0], 0.6 + 0.5 * (source - 0.6), 1e-9);
}

TEST(Replay, ASourceMayStartAtTheGroup) {
  const Model model = loners(2, {{Kind::kSource, {0.5, 0.5}, {}, {-7, 1, 1, 0, true}}});
  Random random(1);
  const Panel panel = run_of(model, {1000, 1004}, 1, 0, random);
  EXPECT_EQ(panel.trajectories[0].states[1], (State{1001, 1003}));
  EXPECT_EQ(replay({model}, paper_rules(), panel).at(0).one_step[1], (State{1001, 1003}));
  EXPECT_EQ(forecast({model}, paper_rules(), {{1000, 1004}}).states[1], (State{1001, 1003}));
}

TEST(Replay, LearnsAnOwnLevelAsBayesRuleDoes) {
  const Estimate estimate{.model = loners(1, {{Kind::kLevel, {1}, {}, {.deviation = 1}}}),
                          .noise = Noise{1}};
  const Panel panel{estimate.model.names, {{.states = {{3}, {4}, {8}, {0}}}}};
  EXPECT_NEAR(replay(estimate, paper_rules(), panel).at(0).one_step[3][0], (3 + 4 + 8) / 3.0,
              1e-12);
}

TEST(Replay, NoForecastDependsOnWhatCameLater) {
  Model model = path_of_three();
  model.disturbances = {{Kind::kSource, {0.1, 0.2, 0.3}, {}, {0, 1, 0.9, 0.2}},
                        {Kind::kShock, {1, 0.5, 2}, {}, {0, 0.3, 0.5, 0.3}},
                        {Kind::kLevel, {0.2, 0.2, 0.2}, {}, {.deviation = 1}}};
  const Estimate estimate{.model = model, .noise = Noise{0.1}};
  Random random(2);
  Panel panel = run_of(model, {0, 1, 2}, 8, 0.3, random);
  const Replay before = replay(estimate, paper_rules(), panel).at(0);
  panel.trajectories[0].states[5][0] += 1;
  const Replay after = replay(estimate, paper_rules(), panel).at(0);
  for (int t = 1; t <= 5; ++t) EXPECT_EQ(before.one_step[t], after.one_step[t]);
  EXPECT_NE(before.one_step[6][2], after.one_step[6][2]);  // No neighbour of the first agent.
}

TEST(HeldOutDisturbances, ANewSourceIsMissedOnceAndThenKnown) {
  Model model = loners(2, {{Kind::kSource, {0.5, 0.5}, {std::vector(2, 4.0)}, {0, 3}}});
  Random random(3);
  Panel panel = run_of(model, {0, 1}, 2, 0, random);
  panel.trajectories.resize(3, panel.trajectories[0]);
  const HeldOutResult result = held_out_forecast(TwoAnswers(model, model), {panel, paper_rules()});
  EXPECT_NEAR(result.forecast.value().model, std::sqrt((4 + 4 + 0 + 0) / 4.0), 1e-9);
  EXPECT_FALSE(result.forecast.value().no_network);
}

TEST(HeldOutDisturbances, ARealNetworkBeatsTheSameModelWithoutIt) {
  Random random(4);
  const Panel panel = run_of(path_of_three(), {0, 1, 8}, 2000, 0.1, random);
  const HeldOutForecast forecast =
      held_out_forecast(TwoAnswers(path_of_three(), loners(3, {})),
                        {.data = panel, .rules = paper_rules(), .test_influence = true}, {true})
          .forecast.value();
  EXPECT_DOUBLE_EQ(forecast.no_network.value().error, forecast.nobody_moves);
  EXPECT_TRUE(
      forecast.no_network.value().gain.value().contains(forecast.nobody_moves - forecast.model));
  EXPECT_THAT(network_verdict({9, 1, 3, 3, {{2, Range{0.5, 1.5}}}}), HasSubstr("improves"));
  EXPECT_THAT(network_verdict({9, 1, 3, 3, {{2, Range{-1, 3}}}}), HasSubstr("no clear gain"));
}

TEST(HeldOutDisturbances, TheIntervalHoldsItsLevelUnderSharedShocks) {
  // Two models that err by as much, to either side.
  constexpr int kAgents = 12;
  constexpr int kPanels = 400;
  Model upwards = loners(kAgents, {{Kind::kTrend, std::vector(kAgents, 0.1)}});
  upwards.agents[0].neighbours = {{1, 1, 0}};
  const TwoAnswers strategy(upwards, loners(kAgents, {{Kind::kTrend, std::vector(kAgents, -0.1)}}));
  Random random(5);
  int covered = 0;
  for (int k = 0; k < kPanels; ++k) {
    Disturbance shocks{Kind::kShock, std::vector(kAgents, 1.0), {std::vector<double>(25)}};
    for (double& shock : shocks.unseen[0]) shock = random.normal();
    const Panel panel = run_of(loners(kAgents, {shocks}), State(kAgents), 25, 0.5, random);
    const HeldOutResult result = held_out_forecast(strategy, {panel, paper_rules()}, {true});
    covered += result.forecast.value().no_network.value().gain.value().contains(0) ? 1 : 0;
  }
  EXPECT_NEAR(1.0 * covered / kPanels, 0.9, 0.045);
}

TEST(ForecastDisturbances, MomentumGoesOnFromTheLastMove) {
  const Model model = loners(1, {{Kind::kMomentum, {0.5}}});
  const Prediction prediction =
      predict({model}, paper_rules(),
              {continuation_of({.states = {{0}, {1}}}), std::identity(), std::identity(), {2}});
  EXPECT_EQ(prediction.projection.forecast.states, (std::vector<State>{{1}, {1.5}, {1.75}}));
  EXPECT_NEAR(prediction.projection.long_run.opinions.at(0), 2, 1e-9);
}

TEST(ForecastDisturbances, BandsDrawShocksFromTheirLaw) {
  const Model model = loners(2, {{Kind::kShock, {1, 2}, {}, {0, 0.1, 0, 0.1}}});
  const Band band =
      forecast({model}, paper_rules(), {{0, 0}}, {.steps = 9, .draws = 4000}).band.value();
  EXPECT_NEAR(band.high[1][0], 1.645 * 0.1, 0.012);
  EXPECT_NEAR(band.high[9][1], 1.645 * 2 * 0.3, 0.07);
}

TEST(ForecastDisturbances, InputsActAtTheirTimingAndThenStay) {
  const auto path = [](int lead) {
    const Model model = loners(1, {{.kind = Kind::kInput, .coefficients = {1}, .lead = lead}});
    const Trajectory data{.states = {{0}, {0}}, .inputs = {{{7}, {1}, {10}, {kMissing}, {100}}}};
    return forecast({model}, paper_rules(), continuation_of(data), {4}).states;
  };
  EXPECT_EQ(path(0), (std::vector<State>{{0}, {1}, {11}, {21}, {121}}));
  EXPECT_EQ(path(1), (std::vector<State>{{0}, {10}, {20}, {120}, {220}}));
}

TEST(LongRunDisturbances, EndsAtTheFittedSourceAndLeavesOutATrend) {
  const Model model =
      loners(2, {{Kind::kSource, {0.5, 0.2}, {{0}, {3}}, {0, 1}}, {Kind::kTrend, {1, 1}}});
  const Trajectory data{.states = {{0, 1}, {0, 1}}};
  const Prediction prediction =
      predict({model}, paper_rules(), {continuation_of({model.names, {data, data}}, 1)});
  EXPECT_THAT(prediction.projection.forecast.states[1], Pointwise(DoubleNear(1e-12), {2.5, 2.4}));
  EXPECT_EQ(describe(prediction.projection.long_run), "The group reaches consensus at 3.");
  EXPECT_THAT(prediction.projection.influence.value(), testing::Each(DoubleNear(0, 1e-6)));
  EXPECT_THAT(describe_disturbances(prediction), HasSubstr("for ever: trend."));
}

TEST(LongRunDisturbances, MomentumCostsInfluence) {
  // The sum of v_i (x_i(t) - m_i x_i(t - 1)) is conserved, for the left eigenvector v = (1, 2, 1).
  Model model = path_of_three();
  model.disturbances = {{Kind::kMomentum, {0.5, 0.25, 0}}};
  const Prediction prediction = predict({model}, paper_rules(), {{{0, 1, 8}}});
  EXPECT_THAT(prediction.projection.influence.value(),
              Pointwise(DoubleNear(1e-5), {0.5 / 3, 1.5 / 3, 1.0 / 3}));
}

TEST(ForecastDisturbances, BandsKeepToTheAnswerScale) {
  const Estimate estimate{.model = loners(1, {{Kind::kTrend, {0.7}}}),
                          .noise = Noise{0.3},
                          .record = RecordModel{{{1, 2, 3}}}};
  const Forecast result = predict(estimate, paper_rules(), {{{1}}}).projection.forecast;
  EXPECT_EQ(result.band.value().low[1], State{1});
  EXPECT_EQ(result.band.value().high[1], State{2});
  EXPECT_EQ(result.states.back(), State{3});
}

}  // namespace
}  // namespace opinfer::test
