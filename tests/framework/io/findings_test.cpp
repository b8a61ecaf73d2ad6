#include "opinfer/io/findings.hpp"

#include <set>

#include "io_support.hpp"
#include "opinfer/io/results.hpp"

namespace opinfer::io_test {
namespace {

StoredModel disturbed_model() {
  using enum Disturbance::Kind;
  const Model model{{"a", "b"},
                    {{"degroot", {}, 1}, {"degroot", {}, 1}},
                    {{kSource, {0.25, 0.5}, {{1, 2}, {3}}, {0.5, 2, 0.75, 0.125, true}},
                     {.kind = kInput, .coefficients = {0.1, 0.3}, .input = 1, .lead = 1}},
                    Schedule::kOnePair};
  Model sample = model;
  sample.disturbances = {{kMomentum, {0.5, 0}}};
  const AnswerScale answers{{1, 2, 3}, {"no", "maybe", "yes"}};
  return {.estimate =
              {.model = model,
               .edges = std::vector<EdgeBelief>(),
               .samples = {sample, model},
               .unlisted_probability = 0.001,
               .influence = {{0.25, InfluenceVerdict::Finding::kSourceOrMean, "how", 99}},
               .disturbances = {{kSource, 0, 0, 1, 0.375, {0.25, 0.5}},
                                {kTrend, 0, 0, 0.1, 0, {0, 0}},
                                {kInput, 0, 0, 0.1, 0, {-0.1, 0.1}},
                                {kInput, 0, 1, 0.05, 0, {-0.1, 0.1}},
                                {kInput, 1, 0, 0.2, 0, {-0.1, 0.1}},
                                {kInput, 1, 1, 0.9, 0.2, {0.1, 0.3}}},
               .movement = {{"input", 0.25}, {"neighbours", 0}, {"noise", 0.25}, {"source", 0.5}},
               .record = {{answers, true, {5, 10}, 0.125}},
               .population = {{"log_weight", {{0, 1}, {-1, 0.5}}}}},
          .opinfer_version = "0.2.0",
          .held_out = {{6, 0.1, 0.3, 0.2, {{0.15, Range{-0.01, 0.1}}}, {{0.75, 0.5}}}},
          .variables = {{"rain", "<news>"}, {"age"}, {"tax", "war"}, answers, 10}};
}

TEST(Findings, ComeBackFromTheModelFile) {
  const std::string json = model_json(disturbed_model());
  EXPECT_TRUE(parse_model({"model.json", json}) == disturbed_model()) << json;
  EXPECT_THAT(json, HasSubstr("\"format_version\": 2"));
  EXPECT_THAT(json, HasSubstr(R"("influence": {"p_value": 0.25, "finding": "source_or_mean")"));
  EXPECT_THAT(json, HasSubstr(R"("input": "<news>", "lead": 1, "probability": 0.9, "effect": 2, )"
                              R"("interval": [1,3])"));
}

TEST(Findings, DamageIsNamed) {
  const auto refusal_with = [](const std::string& from, const std::string& to) {
    std::string json = model_json(disturbed_model());
    return refusal([&] { parse_model({"m", json.replace(json.find(from), from.size(), to)}); });
  };
  EXPECT_THAT(refusal_with("\"coefficients\": [0.25,", "\"coefficients\": ["),
              HasSubstr("disturbance_terms[0].coefficients has 1 items"));
  EXPECT_THAT(refusal_with("\"kind\": \"trend\"", "\"kind\": \"trends\""),
              HasSubstr("disturbances[1] has no known kind"));
  EXPECT_THAT(refusal_with("[1,2,3]", "[1,3,2]"), HasSubstr("levels must rise"));
}

TEST(Findings, EachVerdictIsOneSentenceOfItsOwn) {
  using enum InfluenceVerdict::Finding;
  std::set<std::string> sentences;
  for (const auto finding : {kNone, kNetwork, kGroupMean, kSourceOrMean}) {
    const std::string sentence = verdict(InfluenceVerdict{0.02, finding});
    EXPECT_THAT(sentence, testing::MatchesRegex("[A-Z][^.]* \\(p = 0\\.02\\)\\."));
    sentences.insert(sentence);
  }
  EXPECT_EQ(sentences.size(), 4);
}

TEST(Findings, EachInputIsShownAtItsLikelierTimingInTheUsersUnits) {
  const StoredModel stored = disturbed_model();
  const std::vector<DisturbanceBelief>& all = stored.estimate.disturbances;
  EXPECT_THAT(notable_disturbances(stored.estimate), ElementsAre(all[0], all[2], all[5]));
  EXPECT_THAT(describe(all[5], stored.variables),
              HasSubstr("by 2 already at the same time (90% interval 1 to 3;"));
  EXPECT_THAT(describe(all[0], stored.variables), HasSubstr("0.375"));
  EXPECT_THAT(movement_shares(stored.estimate),
              ElementsAre(testing::Pair("neighbours", 0), testing::Pair("unseen source", 0.5),
                          testing::Pair("inputs", 0.25), testing::Pair("noise", 0.25)));
}

TEST(Findings, ThePanelKeepsWhatStandsBesideItsOpinions) {
  const Scratch scratch;
  const StoredModel stored = disturbed_model();
  Trajectory tax{.states = {{1, 2}, {2, 3}},
                 .inputs = {{{0, 0}, {1, 1}}, {{4, 5}, {6, 7}}},
                 .traits = {{30, 40}},
                 .exposure = {{{1}, {}}},
                 .topic_count = 2,
                 .condition = "told"};
  Trajectory war = tax;
  war.topic = 1;
  const auto& [inputs, traits, topics, answers, unit, scale] = stored.variables;
  save_results(scratch.path, stored, {{"a", "b"}, {tax, war}, inputs, traits, topics, answers});

  const Panel panel = load_results(scratch.path).panel.value_or(Panel{});
  EXPECT_TRUE(variables_of(panel) == (Variables{inputs, traits, topics, answers}));
  const auto beside = [](const Trajectory& t) {
    return std::tie(t.inputs, t.traits, t.exposure, t.topic, t.topic_count, t.condition);
  };
  ASSERT_EQ(panel.trajectories.size(), 2);
  EXPECT_EQ(beside(panel.trajectories[0]), beside(tax));
  EXPECT_EQ(beside(panel.trajectories[1]), beside(war));
}

}  // namespace
}  // namespace opinfer::io_test
