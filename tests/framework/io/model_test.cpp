#include "io_support.hpp"
#include "opinfer/io/graph.hpp"
#include "opinfer/io/results.hpp"

namespace opinfer::io_test {
namespace {

// What data/model_format_1.json says. That file never changes: every release must load it whole.
StoredModel model_of_format_1() {
  const AgentModel stubborn{
      "friedkin_johnsen", {{1, 1, 0.5}, {2, -1, -0.25}}, 0.75, {{"susceptibility", 0.5}}};
  const AgentModel bounded{"hegselmann_krause", {{0, 1}}, {}, {{"confidence_bound", kUnlimited}}};
  const AgentModel tabled{.rule = "table", .arrays = {{"knots", {0.1, 1e-300}}}};
  const Model model{{"<script>", "=SUM(A1)", "a,\"b\""}, {stubborn, bounded, tabled}};
  Model sample = model;
  sample.agents[2] = {"degroot", {{0, 1, 0.5}}, 0.5};
  return {
      .estimate = {.model = model,
                   .edges = {{{1, 0, 0.875, Range{0.25, 0.75}}, {0, 2, 0.125}}},
                   .agents = {{{{"friedkin_johnsen", 1}}, {{"susceptibility", {0.25, 0.75}}}, 0.01},
                              {{{"hegselmann_krause", 1}},
                               {{"confidence_bound", {0.5, kUnlimited}}}},
                              {}},
                   .noise = Noise{0.01, 0.02},
                   .samples = {sample},
                   .traces = {{"q", {"degroot"}, {{{1}, {-kUnlimited}, {3}}}}},
                   .warnings = {{"move_as_one", "Two agents move as one.", {0, 2}}},
                   .finished = false},
      .strategy = "posterior",
      .strategy_options = {{"chains", "2"}},
      .rules = {"hegselmann_krause", "friedkin_johnsen"},
      .rule_options = {{"friedkin_johnsen", {{"tolerance", "1e-06"}}}},
      .seed = 18446744073709551615U,
      .opinfer_version = "0.1.0",
      .directed = true,
      .scaling = Scaling::kRobust,
      .held_out = HeldOutForecast{6, 0.1, 0.3, 0.2},
      .scores = {{"f1", 0.8}},
      .data = ReadSummary{{"a.csv"}, "long", "UTF-8", "comma", 3, 9, 1, 2, {{"x", "4", "5", 2}}}};
}

StoredModel parsed_model(const std::string& json) { return parse_model({"model.json", json}); }

std::string refusal_after_edit(const std::string& from, const std::string& to) {
  std::string json = model_json(model_of_format_1());
  return refusal([&] { parsed_model(json.replace(json.find(from), from.size(), to)); });
}

TEST(ModelFile, FormatOneLoadsWhole) {
  EXPECT_TRUE(load_model(test::in_source("tests/framework/io/data/model_format_1.json")) ==
              model_of_format_1());
}

TEST(ModelFile, AgentsAndEdgesAreEnoughAndUnknownKeysAreSkipped) {
  const Estimate estimate =
      parsed_model(
          R"({"format_version": 1, "later": [], "edges": [{"source": "b", "target": "a", "sign": 1}],
      "agents": [{"name": "a", "rule": "r", "parameters": {"bound": null}}, {"name": "b", "rule": "r"}]})")
          .estimate;
  const Model expected{{"a", "b"}, {{"r", {{1, 1}}, {}, {{"bound", kUnlimited}}}, {"r"}}};
  EXPECT_TRUE(estimate == Estimate{expected});
}

TEST(ModelFile, AnyNamesAndNumbersComeBack) {
  Random random(5);
  for (int round = 0; round < 200; ++round) {
    StoredModel stored = model_of_format_1();
    Model& model = stored.estimate.model;
    model.names = stored.estimate.samples[0].names = awkward_names(3, random);
    model.agents[0].neighbours[0].weight = any_number(random);
    model.agents[1].parameters[model.names[0]] = any_number(random);
    stored.estimate.agents[2].parameters["p"] = {-kUnlimited, any_number(random)};
    stored.seed = random();
    if (random.chance(0.5)) stored.estimate.agents.clear();
    if (random.chance(0.3)) stored.estimate.edges.emplace();
    if (random.chance(0.3)) stored.estimate.edges.reset();
    ASSERT_TRUE(parsed_model(model_json(stored)) == stored) << model_json(stored);
  }
}

TEST(ModelFile, DamageIsNamed) {
  EXPECT_THAT(refusal_after_edit("\"format_version\": 1", "\"format_version\": 4"),
              HasSubstr("newer opinfer"));
  EXPECT_THAT(refusal_after_edit("\"sign\": -1", "\"sign\": 3"),
              HasSubstr("edges[1].sign must be 1 or -1"));
  EXPECT_THAT(refusal_after_edit("\"source\": \"=SUM(A1)\"", "\"source\": \"zed\""),
              HasSubstr("'zed', which is no agent"));
  EXPECT_THAT(refusal_after_edit("\"source\": \"=SUM(A1)\"", "\"source\": \"<script>\""),
              HasSubstr("self loop"));
  EXPECT_THAT(refusal_after_edit("\"rule\": \"table\"", "\"x\": 1"),
              HasSubstr("agents[2] lacks 'rule'"));
  EXPECT_THAT(refusal_after_edit("[[0,1,0.5]]", "[[3,1,0.5]]"), HasSubstr("from 0 to 2"));
  EXPECT_THAT(refusal_after_edit("0.875", "1e999"), HasSubstr("damaged"));
  EXPECT_THAT(refusal([] { parsed_model(std::string(100'000, '[')); }), HasSubstr("64 levels"));
  const std::string json = model_json(model_of_format_1());
  EXPECT_THAT(refusal([&] { parsed_model(json.substr(0, json.size() / 2)); }),
              HasSubstr("damaged"));
}

TEST(Results, TheFolderGivesBackModelPanelAndGraph) {
  const Scratch scratch;
  const StoredModel stored = model_of_format_1();
  const Panel panel{stored.estimate.model.names,
                    {{"x", {{0.1, kMissing, 3}, {4, 5, 6}}, {"May", "June"}, 7, 8}}};
  save_results(scratch.path, stored, panel);

  const Results results = load_results(scratch.path / "model.json");
  EXPECT_TRUE(results.stored == stored);
  const Panel loaded = results.panel.value_or(Panel{});
  ASSERT_EQ(opinions(loaded), opinions(panel));
  const Trajectory& first = loaded.trajectories[0];
  EXPECT_THAT(std::tie(first.name, first.times, first.centre, first.scale),
              testing::FieldsAre("x", ElementsAre("May", "June"), 7, 8));

  const NetworkData graph = read_network(scratch.path / "network.graphml");
  EXPECT_EQ(graph.network.names, panel.agents);
  EXPECT_EQ(graph.network.edges, network_of(stored.estimate.model).edges);
  EXPECT_THAT(graph.rules, ElementsAre("friedkin_johnsen", "hegselmann_krause", "table"));
  EXPECT_EQ(
      read_text(scratch.path / "edge_probabilities.csv").content,
      "source,target,probability\n'=SUM(A1),<script>,0.875\n<script>,\"a,\"\"b\"\"\",0.125\n");
  EXPECT_THAT(read_text(scratch.path / "edges.csv").content,
              HasSubstr("'=SUM(A1),<script>,1,0.5,0.875,0.25,0.75,directed\n"));
  EXPECT_THAT(read_text(scratch.path / "traces.csv").content,
              HasSubstr("q,0,'=SUM(A1),degroot,-inf\n"));
}

TEST(Results, NoFileOfAnEarlierResultStays) {
  const Scratch scratch;
  const StoredModel first = model_of_format_1();
  const Panel panel{first.estimate.model.names};
  save_results(scratch.path, first, panel);
  EXPECT_THAT(scratch.files(), testing::UnorderedElementsAreArray(result_files()));
  save_results(scratch.path, {.estimate = {first.estimate.model}}, panel);
  EXPECT_THAT(scratch.files(), ElementsAre("agents.csv", "edges.csv", "model.json",
                                           "network.graphml", "panel.json"));
}

}  // namespace
}  // namespace opinfer::io_test
