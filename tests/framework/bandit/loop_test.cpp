#include <atomic>
#include <cmath>

#include "bandit_fixture.hpp"
#include "opinfer/bandit/bandit.hpp"

namespace opinfer::test {
namespace {

using BanditLoop = BanditRing;

// Wraps a rule to see what its learners are asked.
class WatchedRule : public Rule {
 public:
  explicit WatchedRule(std::shared_ptr<const Rule> rule) : rule_(std::move(rule)) {}

  AgentModel draw(const DrawRequest& request) const override { return rule_->draw(request); }
  double step(const AgentModel& model, const Situation& now) const override {
    return rule_->step(model, now);
  }
  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    training_steps = request.transitions.size();
    return std::make_unique<Counter>(rule_->learner(request), fits);
  }

  mutable std::atomic<int> fits = 0;
  mutable std::atomic<int> training_steps = 0;

 private:
  struct Counter : Learner {
    Counter(std::unique_ptr<Learner> watched, std::atomic<int>& counter)
        : inner(std::move(watched)), count(counter) {}
    std::optional<AgentModel> fit(const FitRequest& request) override {
      ++count;
      return inner->fit(request);
    }
    std::unique_ptr<Learner> inner;
    std::atomic<int>& count;
  };

  std::shared_ptr<const Rule> rule_;
};

TEST_F(BanditLoop, TrainsOnFourFifthsAndFitsNoCandidateTwice) {
  simulate({14});
  const auto watched = std::make_shared<WatchedRule>(request.rules[0].rule);
  request.rules = {{request.rules[0].info, watched}};
  learn_with("epsilon_greedy", {{"graph_exploration", "0"}, {"iterations", "20"}});
  EXPECT_EQ(watched->training_steps, 11);
  const int fits = watched->fits.exchange(0);
  learn_with("epsilon_greedy", {{"graph_exploration", "0"}, {"iterations", "60"}});
  EXPECT_EQ(watched->fits, fits);
}

TEST_F(BanditLoop, TheQTableIsARunningMeanOfThePulledArmsRewards) {
  simulate({8});
  const Estimate estimate =
      run_bandit(request, {.iterations = 9, .step_size = 0.25},
                 [](const ArmChoice& choice) { return choice.iteration % 4; });
  ASSERT_EQ(estimate.traces.at(0).name, "q");
  ASSERT_EQ(estimate.traces.at(1).name, "validation_error");
  const auto& q = estimate.traces[0].values;
  const auto& errors = estimate.traces[1].values;
  ASSERT_EQ(q.size(), 10);
  for (int l = 0; l < q.size(); ++l) {
    for (int k = 0; k < 8 * 4; ++k) {
      const auto [i, arm] = std::div(k, 4);
      const double reward = -std::log(errors[l][i][arm]);
      const double before = l == 0 ? reward : q[l - 1][i][arm];
      EXPECT_NEAR(q[l][i][arm], arm == l % 4 ? 0.75 * before + 0.25 * reward : before, 1e-12);
    }
  }
}

bool some_error_rises(const Estimate& estimate) {
  const auto& errors = estimate.traces.at(1).values;
  for (int l = 1; l < errors.size(); ++l) {
    for (int i = 0; i < errors[l].size(); ++i) {
      if (!std::ranges::equal(errors[l][i], errors[l - 1][i], std::less_equal{})) return true;
    }
  }
  return false;
}

TEST_F(BanditLoop, AnEstimateWorsensOnlyWithoutKeepBest) {
  simulate({6});
  for (const char* strategy : {"epsilon_greedy", "epsilon_greedy_plus"}) {
    EXPECT_FALSE(some_error_rises(learn_with(strategy)));
    EXPECT_TRUE(some_error_rises(learn_with(strategy, {{"keep_best", "false"}})));
  }
}

TEST_F(BanditLoop, TheImprovedSearchFindsEveryAgent) {
  // Training only brackets a confidence bound, so these validate on steps that it has seen.
  std::copy_n(panel.trajectories.begin(), 2, panel.trajectories.end() - 2);
  const Estimate estimate =
      learn_with("epsilon_greedy_plus", {{"rule_exploration", "1"}, {"iterations", "60"}});
  expect_truth(estimate, {0, 1, 2, 3, 4, 5, 6, 7});
  EXPECT_THAT(estimate.warnings, testing::IsEmpty());
}

TEST_F(BanditLoop, FindsTheFollowersOfARuleFromAnotherLibrary) {
  registry.load(test::in_build("tests/framework/bandit/median_rule.so"));
  request.rules = registry.candidates();
  truth = ring_of(request.rules, random);
  simulate(std::vector(15, 3));
  expect_truth(learn_with("epsilon_greedy_plus", {{"rule_exploration", "1"}, {"iterations", "60"}}),
               {4, 9});
}

TEST_F(BanditLoop, OnlyAnUndirectedNetworkHasDisputesToSettle) {
  simulate({6});
  const auto budget_matters = [&] {
    return learn_with("epsilon_greedy_plus") !=
           learn_with("epsilon_greedy_plus", {{"budget", "0"}});
  };
  EXPECT_TRUE(budget_matters());
  request.knowledge.directed = true;
  EXPECT_FALSE(budget_matters());
}

TEST_F(BanditLoop, TheInitialEstimateIsTheSearchWithoutRounds) {
  simulate({6});
  EXPECT_TRUE(learn_with("initial") == learn_with("epsilon_greedy", {{"iterations", "0"}}));
  EXPECT_TRUE(learn_with("initial_plus") ==
              learn_with("epsilon_greedy_plus", {{"iterations", "0"}}));
  EXPECT_FALSE(learn_with("initial") == learn_with("initial_plus"));
}

TEST_F(BanditLoop, HeedsEffortSeedProgressAndAStop) {
  simulate({6});
  request.effort = 0.25;
  std::vector<double> fractions;
  request.progress = [&](std::string_view /*stage*/, double done) { fractions.push_back(done); };
  const Estimate quarter = learn_with("random_search");
  EXPECT_EQ(quarter.traces[0].values.size(), 6);
  EXPECT_TRUE(std::ranges::is_sorted(fractions));
  EXPECT_EQ(fractions.back(), 1);

  request.seed = 1;
  EXPECT_FALSE(learn_with("random_search") == quarter);

  fractions.clear();
  request.should_stop = [&] { return fractions.size() > 2; };
  const Estimate stopped = learn_with("random_search");
  EXPECT_FALSE(stopped.finished);
  EXPECT_EQ(stopped.traces[0].values.size(), 3);
}

// Noise makes the linear arms fail at the start, so a pull of any of them raises its q.
TEST_F(BanditLoop, UpperConfidenceBoundsTryEveryArmOnceAndThenTheBest) {
  for (Trajectory& trajectory : panel.trajectories) trajectory.states.back()[0] += random.normal();
  const Estimate estimate = learn_with("ucb", {{"iterations", "5"}, {"exploration", "0"}});
  const auto& q = estimate.traces[0].values;
  for (int arm = 0; arm < 3; ++arm) EXPECT_GT(q[4][0][arm], q[0][0][arm]) << arm;
  const int best = std::ranges::max_element(q[4][0]) - q[4][0].begin();
  for (int arm = 0; arm < 4; ++arm) EXPECT_TRUE(arm == best || q[5][0][arm] == q[4][0][arm]) << arm;
}

TEST_F(BanditLoop, AWarningAboutACrowdNamesTheFirstThirty) {
  panel = {};
  for (int i = 0; i < 33; ++i) panel.agents.push_back("{" + std::to_string(i));
  const Warning warning = learn_with("initial").warnings.at(0);
  EXPECT_EQ(warning.agents.size(), 33);
  EXPECT_THAT(warning.message, testing::HasSubstr("{28, {29 and 3 more were observed"));
}

TEST_F(BanditLoop, ARuleThatOnlyImitatesASimplerOneGivesWay) {
  // Agent 0 jumps once and then rests. Only the last arm is pulled, and finds no neighbour.
  panel.trajectories = {{.states = std::vector(8, random_state(8, random))}};
  panel.trajectories[0].states[0][0] = 5;
  std::erase_if(request.rules, [](const LoadedRule& rule) { return rule.info.complexity == 20; });
  const auto last = [](const ArmChoice& choice) { return choice.arms() - 1; };
  const AgentModel agent =
      run_bandit(request, {.plus = true, .fit_tolerance = 100}, last).model.agents[0];
  EXPECT_TRUE(agent.neighbours.empty());
  EXPECT_EQ(agent.rule, "degroot");
}

TEST_F(BanditLoop, RefusesAnArmThatDoesNotExist) {
  EXPECT_THROW(run_bandit(request, {}, [](const ArmChoice& choice) { return choice.arms(); }),
               std::out_of_range);
}

}  // namespace
}  // namespace opinfer::test
