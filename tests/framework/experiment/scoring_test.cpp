#include <cmath>

#include "experiment_fixture.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/experiment/summary.hpp"

namespace opinfer::test {
namespace {

TEST(Metrics, CountOrderedPairsAsWorkedByHand) {
  const Truth truth{.network = {{"a", "b", "c"}, {{1, 0, 1}, {0, 1, 1}, {2, 1, -1}, {1, 2, -1}}},
                    .rules = {"x", "x", "y"}};
  const Estimate estimate{
      .model = {truth.network.names, {{"x", {{1, 1}, {2, 1}}}, {"y", {{2, 1}}}, {"y"}}},
      .edges = {{{1, 0, 1.0}, {2, 0, 0.9}, {2, 1, 0.6}}}};
  Scores scores;
  score_network(truth, estimate, scores);
  score_rules(truth, estimate.model, scores);
  // AUC: the real edges at 1, 0.6, 0 and 0 beat the false ones at 0.9 and 0 in 2 + 1 + 2 / 2 of 8.
  // Calibration: the gaps in the top, the 0.6 and the lowest bin are 0.9, 0.4 and 2.
  const ByName<double> expected = {{"tpr", 0.5},
                                   {"fpr", 0.5},
                                   {"precision", 2.0 / 3},
                                   {"f1", 4.0 / 7},
                                   {"sign_accuracy", 0.5},
                                   {"auc", 0.5},
                                   {"calibration_error", 3.3 / 6},
                                   {"confident_precision", 0.5},
                                   {"rule_accuracy", 2.0 / 3},
                                   {"rule_accuracy.x", 0.5},
                                   {"rule_accuracy.y", 1}};
  EXPECT_EQ(scores.metrics.size(), expected.size());
  for (const auto& [name, value] : expected)
    EXPECT_NEAR(scores.metrics[name], value, 1e-12) << name;
}

TEST(Metrics, PredictionErrorIsANormOverAgents) {
  constexpr int kAgents = 200;
  const RuleSet rules = Registry::standard().candidates();
  Model copying{.names = std::vector<std::string>(kAgents)};
  Model still = copying;
  for (int i = 0; i < kAgents; ++i) {
    copying.agents.push_back(
        {"friedkin_johnsen", {{(i + 1) % kAgents, 1, 1.0}}, 0.0, {{"susceptibility", 1}}});
    still.agents.push_back({"friedkin_johnsen", {}, 1.0, {{"susceptibility", 0.75}}});
  }
  const Truth truth = truth_of(copying, rules, {0, 6});
  Scores scores;
  score_prediction(truth, Dynamics(still, rules), 0, scores);
  score_rules(truth, still, scores);
  // The difference of two draws from 0..6 has variance 6.
  EXPECT_NEAR(scores.metrics["prediction_rmse"], std::sqrt(6.0 * kAgents), 1);
  EXPECT_EQ(scores.metrics["parameter_error"], 0.25);
  EXPECT_EQ(scores.metrics["weight_error"], 1);
}

TEST(Summary, PairsRunsByInstanceAndLeavesOutFailures) {
  SuiteResults results{.points = {{}}, .strategies = {"old", "new"}, .repeats = 4};
  for (int repeat = 0; repeat < 3; ++repeat) {
    const double f1 = 10.0 * repeat;
    results.rows.push_back({.repeat = repeat, .strategy = "old", .scores = {{{"f1", f1}}}});
    results.rows.push_back(
        {.repeat = repeat, .strategy = "new", .scores = {{{"f1", f1 + repeat + 1}}}});
  }
  results.rows.push_back({.repeat = 3, .strategy = "old", .status = RunStatus::kFailed});
  results.rows.push_back({.repeat = 3, .strategy = "new", .scores = {{{"f1", 99}}}});
  const SuiteSummary summary = summarise(results);
  EXPECT_EQ(summary.groups[0].failed, 1);
  EXPECT_EQ(summary.groups[0].metrics.at("f1").mean, 10);
  EXPECT_EQ(summary.groups[1].metrics.at("f1").median, 17.5);

  // The differences 1, 2, 3 give t = sqrt(12); with 2 degrees, p = 1 - t / sqrt(t^2 + 2).
  ASSERT_EQ(summary.comparisons.size(), 1);
  const PairedComparison& pair = summary.comparisons[0];
  EXPECT_EQ(pair.first, "new");
  EXPECT_EQ(pair.first_higher, 3);
  EXPECT_NEAR(pair.difference.interval.value_or(Range{}).high, 2 + 4.302653 / std::sqrt(3), 1e-6);
  EXPECT_NEAR(pair.p_value.value_or(-1), 1 - std::sqrt(12.0 / 14), 1e-9);
  EXPECT_FALSE(statistic_of({1}).interval);
}

class StatedKnowledge : public ExperimentFixture {
 protected:
  Problem problem(const std::string& yaml) {
    scratch_.write("data.csv", "time,a,b,c,d\n0,1,2,4,8\n1,2,3,4,7\n2,3,3,5,6\n3,4,4,5,5\n");
    const Experiment experiment = load("data: data.csv\n" + yaml);
    return make_problem(experiment.common(), experiment.registry());
  }
};

TEST_F(StatedKnowledge, ComesFromFilesAndFromTheExperiment) {
  scratch_.write("signed.csv", "source,target,sign\nb,a,-1\nb,c,1\n");
  const Knowledge known = problem(
                              "known: {edges_from: signed.csv, edges: [[a, b], [c, d]], absent: "
                              "[[a, d]], rules: {d: degroot}}")
                              .knowledge;
  EXPECT_EQ(known.edge(0, 1), EdgeStatus::kNegative);
  EXPECT_EQ(known.edge(2, 1), EdgeStatus::kPositive);
  EXPECT_EQ(known.edge(3, 2), EdgeStatus::kPresent);
  EXPECT_EQ(known.edge(3, 0), EdgeStatus::kAbsent);
  EXPECT_EQ(known.edge(0, 2), EdgeStatus::kUnknown);
  EXPECT_EQ(known.rules.at(3), "degroot");

  const Knowledge possible =
      problem("directed: true\nknown: {possible_from: signed.csv}").knowledge;
  EXPECT_EQ(possible.edge(1, 0), EdgeStatus::kUnknown);
  EXPECT_EQ(possible.edge(0, 1), EdgeStatus::kAbsent);
  EXPECT_EQ(problem("known: {edges: [[a, b]], complete: true}").knowledge.edge(0, 2),
            EdgeStatus::kAbsent);
}

TEST_F(StatedKnowledge, MustMakeSense) {
  const auto refused = [&](const std::string& yaml) { return refusal_of([&] { problem(yaml); }); };
  EXPECT_THAT(refused("known: {edges: [[a, b]], absent: [[b, a]]}"), HasSubstr("contradicts"));
  EXPECT_EQ(refused("known: {edges: [[a, b]], absent: [[b, a]]}\ndirected: true"), "accepted");
  EXPECT_THAT(refused("known: {edges: [[a, bb]]}"), HasSubstr("no agent 'bb'; did you mean 'b'?"));
  EXPECT_THAT(refused("known: {complete: true}"), HasSubstr("needs the edges"));
  EXPECT_THAT(refused("rules: degroot\nknown: {rules: {a: repelling}}"),
              HasSubstr("not a candidate"));
}

TEST_F(StatedKnowledge, ATrueModelIsMatchedByName) {
  const AgentModel alone{"degroot", {}, 1.0};
  const AgentModel listener{"hegselmann_krause", {{1}, {3}}, {}, {{"confidence_bound", 2}}};
  save_model(scratch_.path() / "model.json",
             {{{{"d", "c", "b", "a"}, {listener, alone, alone, alone}}}});
  const Truth truth = problem("truth: model.json").truth.value_or(Truth{});
  EXPECT_THAT(truth.network.edges, ElementsAre(Edge{0, 3}, Edge{2, 3}));
  EXPECT_THAT(truth.rules, ElementsAre("degroot", "degroot", "degroot", "hegselmann_krause"));
  EXPECT_EQ(truth.opinions, (Range{1, 8}));
}

}  // namespace
}  // namespace opinfer::test
