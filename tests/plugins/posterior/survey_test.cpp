// Groups that are large enough for the survey of all pairs.

#include <atomic>

#include "opinfer/core/parallel.hpp"
#include "posterior_fixture.hpp"
#include "start/survey/survey.hpp"

namespace opinfer::test {
namespace {

class LargeGroup : public Posterior {
 protected:
  static GeneratorOptions averaging(int agents, int trajectories, double noise) {
    return {.agents = agents,
            .steps = 4,
            .trajectories = trajectories,
            .graph = "small_world",
            .degree = 4,
            .rewiring = 0.5,
            .shares = {{"degroot", 1}, {"friedkin_johnsen", 1}},
            .process_noise = noise};
  }

  static int edge_count(const Model& model) {
    int count = 0;
    for (const AgentModel& agent : model.agents) count += agent.neighbours.size();
    return count;
  }

  // The pairs that the survey alone takes for edges.
  std::vector<posterior::Lead> likely_leads(const Panel& panel) const {
    const LearnRequest request{panel, rules};
    const posterior::Problem problem(request);
    std::vector<posterior::Lead> leads = survey_pairs(problem, problem.known, {}).leads;
    std::erase_if(leads, [](const posterior::Lead& lead) { return lead.log_odds < 0; });
    return leads;
  }
};

TEST_F(LargeGroup, FindsANoisyNetworkWhateverTheThreads) {
  const Instance truth = generate(averaging(210, 9, 0.02));
  Estimate serial;
  with_threads(1, [&] { serial = learn(truth.panel); });
  EXPECT_GT(score(truth, serial).metrics.at("f1"), 0.97);
  EXPECT_GT(serial.unlisted_probability, 0);
  EXPECT_LT(serial.unlisted_probability, 2e-3);
  with_threads(2, [&] { EXPECT_TRUE(learn(truth.panel) == serial); });
}

TEST_F(LargeGroup, ObeysWhatIsKnownOfOneWayEdges) {
  GeneratorOptions options = averaging(210, 12, 0.02);
  options.one_way = 0.5;
  options.missing = 0.01;
  const Instance truth = generate(options);
  const int real = truth.model.agents[0].neighbours.at(0).agent;
  const Estimate found =
      learn(truth.panel,
            {.directed = true,
             .edges = {{{real, 0}, EdgeStatus::kAbsent}, {{100, 5}, EdgeStatus::kPositive}}});
  EXPECT_GT(score(truth, found).metrics.at("f1"), 0.9);
  EXPECT_EQ(probability(found, real, 0), 0);
  EXPECT_EQ(probability(found, 100, 5), 1);
}

TEST_F(LargeGroup, LinksNobodyWhoOnlyFollowsACommonSourceAndAnAnchor) {
  constexpr int kAgents = 210;
  Random random(4);
  Panel panel;
  std::vector<double> rates;
  for (int i = 0; i < kAgents; ++i) {
    panel.agents.push_back("a" + std::to_string(i));
    rates.push_back(random.uniform({0.1, 0.4}));
  }
  panel.trajectories.resize(6);
  for (Trajectory& trajectory : panel.trajectories) {
    const double source = random.uniform({-1, 1});
    State state(kAgents);
    for (double& opinion : state) opinion = random.uniform({-1, 1});
    for (int time = 0; time < 6; ++time) {
      trajectory.states.push_back(state);
      for (int i = 0; i < kAgents; ++i) {
        const double to_anchor = i % 2 * 0.4 * (trajectory.states[0][i] - state[i]);
        state[i] += rates[i] * (source - state[i]) + to_anchor + 0.02 * random.normal();
      }
    }
  }
  EXPECT_LE(likely_leads(panel).size(), 3);
  EXPECT_LE(edge_count(learn(panel).model), 0.001 * kAgents * (kAgents - 1));
}

// A quarter of the agents are far from linear, and the noise is too small to hide that.
TEST_F(LargeGroup, TheSurveyDoesNotRunAwayOnPreciseDataOfFourRules) {
  const Instance truth = generate({.agents = 150, .steps = 40, .decimals = 4});
  const std::vector<posterior::Lead> leads = likely_leads(truth.panel);
  const double real = std::ranges::count_if(leads, [&](const posterior::Lead& lead) {
    return std::ranges::count(truth.model.agents[lead.target].neighbours, lead.source,
                              &Neighbour::agent) > 0;
  });
  EXPECT_GT(2 * real / (leads.size() + edge_count(truth.model) / 2.0), 0.75);
}

TEST_F(LargeGroup, ConfirmsTheSurveyExactlyOnCleanData) {
  const Instance truth = generate(averaging(1250, 7, 0));
  const Estimate found = learn(truth.panel);
  EXPECT_EQ(edges_of(found.model), edges_of(truth.model));
  EXPECT_LT(score(truth, found).metrics.at("weight_error"), 1e-7);
}

TEST_F(LargeGroup, GivesWhatTheSurveyHasWhenStoppedInIt) {
  const Instance truth = generate(averaging(210, 9, 0.02));
  std::atomic<int> rounds = 0;
  const Estimate found = registry.strategy()->learn(
      {.data = truth.panel,
       .rules = rules,
       .should_stop = [&] { return rounds >= 6; },
       .progress = [&](std::string_view stage, double) { rounds += stage.starts_with("survey"); }});
  EXPECT_FALSE(found.finished);
  EXPECT_EQ(rounds, 6);
  EXPECT_GT(score(truth, found).metrics.at("f1"), 0.7);
}

}  // namespace
}  // namespace opinfer::test
