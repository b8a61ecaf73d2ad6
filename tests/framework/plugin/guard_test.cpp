#include <gmock/gmock.h>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {
namespace {

// A rule and a strategy that do what each test sets.
class Guard : public testing::Test {
 protected:
  struct ScriptedLearner : Learner {
    std::optional<AgentModel> fit(const FitRequest& /*request*/) override { return model; }
  };
  struct ScriptedRule : Rule {
    AgentModel draw(const DrawRequest& /*request*/) const override { return model; }
    double step(const AgentModel& /*model*/, const Situation& /*now*/) const override {
      return next_opinion();
    }
    std::unique_ptr<Learner> learner(const LearnerRequest& /*request*/) const override {
      return std::make_unique<ScriptedLearner>();
    }
  };
  struct ScriptedStrategy : Strategy {
    Estimate learn(const LearnRequest& /*request*/) const override { return estimate; }
  };

  Guard() {
    Plugin plugin;
    plugin.add_rule<ScriptedRule>({.name = "mine", .parameters = {{"rate", {0, 1}}}});
    plugin.add_strategy<ScriptedStrategy>({.name = "mine"});
    registry.add(std::move(plugin), "mine.so");
  }

  static void expect_blamed(const std::function<void()>& call, const std::string& cause) {
    using testing::HasSubstr;
    EXPECT_THAT(call, testing::ThrowsMessage<PluginError>(
                          testing::AllOf(HasSubstr("'mine' (mine.so)"), HasSubstr(cause))));
  }

  static inline AgentModel model;
  static inline Estimate estimate;
  static inline std::function<double()> next_opinion;
  Registry registry;
};

TEST_F(Guard, BlamesAStepThatThrowsOrGivesNoNumber) {
  const State opinions{0, 1};
  const auto step = [&] { registry.rule("mine")->step({}, {0, opinions}); };
  next_opinion = []() -> double { throw std::runtime_error("out of ideas"); };
  expect_blamed(step, "step threw: out of ideas");
  next_opinion = []() -> double { throw 7; };
  expect_blamed(step, "no std::exception");
  next_opinion = [] { return kMissing; };
  expect_blamed(step, "returned NaN");
}

TEST_F(Guard, BlamesAFitOfTheWrongShape) {
  const LoadedRule rule = registry.rule("mine");
  const auto fit = [&] { return rule->learner({.agent = 0, .agent_count = 3})->fit({}); };
  const auto expect_bad = [&](std::vector<Neighbour> neighbours, double rate, const char* cause) {
    model = {.neighbours = std::move(neighbours), .parameters = {{"rate", rate}}};
    expect_blamed(fit, cause);
  };
  expect_bad({{3, 1, 0.5}}, 0.5, "not one of the agents");
  expect_bad({{0, 1, 0.5}}, 0.5, "among its own neighbours");
  expect_bad({{2, 1, 0.5}, {1, 1, 0.5}}, 0.5, "rising order");
  expect_bad({{1, -1, -0.5}}, 0.5, "the sign -1");
  expect_bad({{1, 1, kMissing}}, 0.5, "NaN");
  expect_bad({{1, 1, 0.5}}, 2, "outside its range");
  model.parameters["rate"] = 1;
  EXPECT_EQ(fit().value().rule, "mine");
}

TEST_F(Guard, BlamesAnEstimateOfTheWrongSize) {
  const Panel panel{{"a", "b"}};
  const auto learn = [&] {
    return registry.strategy("mine")->learn({panel, registry.candidates()});
  };
  const AgentModel alone{.rule = "mine", .parameters = {{"rate", 0}}};
  estimate = {.model = {.agents = {alone}}};
  expect_blamed(learn, "a model of 1 agents for data on 2");
  estimate.model.agents.push_back(alone);
  EXPECT_EQ(learn().model.names, panel.agents);
  estimate.edges = {{{0, 1, 1.5}}};
  expect_blamed(learn, "outside [0, 1]");
}

}  // namespace
}  // namespace opinfer
