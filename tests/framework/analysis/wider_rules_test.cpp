// Rules with chance, memory and topics.
#include <gmock/gmock.h>

#include "opinfer/analysis/held_out.hpp"
#include "opinfer/analysis/prediction.hpp"

namespace opinfer::test {
namespace {

struct UnlearnedRule : Rule {
  AgentModel draw(const DrawRequest& /*request*/) const override { return {}; }
  std::unique_ptr<Learner> learner(const LearnerRequest& /*request*/) const override { return {}; }
};

// Changes between 0 and 1 with probability 3/4.
struct Restless : UnlearnedRule {
  double step(const AgentModel& /*model*/, const Situation& now) const override {
    return 0.75 - 0.5 * now.own();
  }
  void distributions(const AgentModel& /*model*/, std::span<const Situation> situations,
                     std::span<Distribution> next) const override {
    for (std::size_t k = 0; k < next.size(); ++k) {
      next[k].add(situations[k].own(), 0.25);
      next[k].add(1 - situations[k].own(), 0.75);
    }
  }
};

// Takes the opinion that it had on the other topic two steps ago.
struct Crossing : UnlearnedRule {
  double step(const AgentModel& /*model*/, const Situation& now) const override {
    return now.on_topic(1 - now.topic()).earlier(now.agent, 2);
  }
};

struct FixedAnswer : Strategy {
  explicit FixedAnswer(Model answer) : model(std::move(answer)) {}
  Estimate learn(const LearnRequest& /*request*/) const override { return {model}; }
  Model model;
};

const RuleSet kRestless = {{{.name = "r", .opinions = Opinions::kStates, .by_likelihood = true},
                            std::make_shared<Restless>()}};
const Model kRestlessOne{{"a"}, {{.rule = "r", .arrays = {{"states", {0, 1}}}}}};
const RuleSet kCrossing = {
    {{.name = "c", .weighted = false, .depth = 2, .topics = true}, std::make_shared<Crossing>()}};
const Model kCrossingOne{{"a"}, {{.rule = "c"}}};

Trajectory one_agent(const std::vector<double>& opinions, int topic = 0, int topics = 1) {
  Trajectory trajectory{.topic = topic, .topic_count = topics};
  for (const double opinion : opinions) trajectory.states.push_back({opinion});
  return trajectory;
}

TEST(DiscreteStates, AreScoredByLogLossAndAccuracy) {
  // Two of the eight visible steps are changes. The hidden ones are a change and a stay.
  const Panel panel{{"a"}, {one_agent({0, 0, 0, 1, 1, 1, 0, 0, 0, 1, 1})}};
  const HeldOutForecast result =
      held_out_forecast(FixedAnswer(kRestlessOne), {panel, kRestless}).forecast.value();
  EXPECT_NEAR(result.model, -(std::log(0.75) + std::log(0.25)) / 2, 1e-12);
  EXPECT_NEAR(result.nobody_moves, -(std::log(0.25) + std::log(0.75)) / 2, 1e-6);
  EXPECT_EQ(result.accuracy, (HeldOutAccuracy{0.5, 0.5}));
  EXPECT_THAT(verdict(result), testing::HasSubstr("log loss"));
}

TEST(DiscreteStates, AreForecastAsProbabilities) {
  const Projection projection =
      predict({kRestlessOne}, kRestless,
              {.scenario = {{0}}, .forecast = {.steps = 2, .draws = 4000}})
          .projection;
  EXPECT_EQ(projection.forecast.states, (std::vector<State>{{0}, {1}, {0}}));
  EXPECT_NEAR(projection.forecast.probabilities[1][1][0], 0.75, 0.025);
  EXPECT_NEAR(projection.forecast.probabilities[2][1][0], 0.375, 0.025);
  EXPECT_FALSE(projection.forecast.band);
  EXPECT_EQ(projection.long_run.outcome, Outcome::kChance);
}

TEST(MemoryAndTopics, GoOnFromTheData) {
  const Panel panel{{"a"}, {one_agent({1, 2, 3}, 0, 2), one_agent({4, 5, 6}, 1, 2)}};
  const Projection projection =
      predict({kCrossingOne}, kCrossing, {.scenario = continuation_of(panel, 1), .forecast = {6}})
          .projection;
  EXPECT_EQ(projection.forecast.states, one_agent({6, 1, 2, 3, 4, 5, 6}).states);
  EXPECT_EQ(projection.long_run.period, 6);
}

TEST(MemoryAndTopics, AreHeldOutTogether) {
  Panel panel{.agents = {"a"}, .topics = {"x", "y"}};
  for (int k = 0; k < 6; ++k) panel.trajectories.push_back(one_agent({1, 2, 3}, k % 2, 2));
  panel.trajectories[1].states[2][0] = kMissing;
  EXPECT_THAT(hold_out(panel).first_held_out, testing::ElementsAre(2, 2, 2, 2, 0, 0));
  EXPECT_EQ(hold_out(panel).training.topics, panel.topics);
}

}  // namespace
}  // namespace opinfer::test
