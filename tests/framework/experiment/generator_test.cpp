#include "opinfer/experiment/generator.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "experiment_fixture.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer::test {
namespace {

const RuleSet& papers_rules() {
  static const RuleSet rules = Registry::standard().candidates();
  return rules;
}

Instance generated(const GeneratorOptions& options, std::uint64_t seed = 0) {
  return generate_instance(options, papers_rules(), seed);
}

bool has_enemy(const AgentModel& agent) {
  return std::ranges::count(agent.neighbours, -1, &Neighbour::sign) > 0;
}

int followers(const Model& model, const std::string& rule) {
  return std::ranges::count(model.agents, rule, &AgentModel::rule);
}

void expect_assumption_one(const Instance& instance) {
  const Model& model = instance.model;
  std::map<std::pair<int, int>, int> signs;
  for (const Edge& edge : network_of(model).edges) signs[{edge.source, edge.target}] = edge.sign;
  std::set<int> reached = {0};
  for (int round = 0; round < model.size(); ++round) {
    for (const auto& [pair, sign] : signs) {
      if (sign > 0 && reached.contains(pair.first)) reached.insert(pair.second);
    }
  }
  EXPECT_EQ(reached.size(), model.size());
  for (const auto& [pair, sign] : signs) EXPECT_EQ(signs.at({pair.second, pair.first}), sign);
  for (const AgentModel& agent : model.agents) {
    EXPECT_EQ(has_enemy(agent), agent.rule == "repelling");
    if (agent.rule != "hegselmann_krause") continue;
    for (const Trajectory& trajectory : instance.panel.trajectories) {
      const auto [low, high] = std::ranges::minmax(trajectory.states[0]);
      EXPECT_LT(agent.parameter("confidence_bound"), std::max(-low, high));
    }
  }
}

TEST(Generator, EveryInstanceMeetsThePapersAssumption) {
  for (const std::string& family : graph_families()) {
    for (int seed = 0; seed < 25; ++seed) {
      GeneratorOptions options{.agents = 7 + seed, .steps = 1, .trajectories = 3, .graph = family};
      options.ranges["hegselmann_krause"]["confidence_bound"] = {0.1, 1.2};
      expect_assumption_one(generated(options, seed));
    }
  }
}

TEST(Generator, SharesAreMet) {
  for (const LoadedRule& rule : papers_rules())
    EXPECT_EQ(followers(generated({}).model, rule.info.name), 5);
  const Model model = generated({.shares = {{"degroot", 3}, {"repelling", 1}}}).model;
  EXPECT_EQ(followers(model, "degroot"), 15);
  EXPECT_EQ(followers(model, "repelling"), 5);
  EXPECT_EQ(followers(generated({.agents = 5}).model, "repelling"), 2);
}

TEST(Generator, FamiliesHaveTheirShapes) {
  const auto edges = [](GeneratorOptions options) {
    options.agents = 200;
    options.steps = 1;
    options.shares = {{"degroot", 1}};
    return network_of(generated(options).model).edges;
  };
  EXPECT_EQ(edges({.edge_probability = 1}).size(), 200 * 199);
  EXPECT_NEAR(edges({.edge_probability = 0.2}).size(), 0.2 * 200 * 199, 450);  // 4 deviations
  EXPECT_EQ(edges({.graph = "small_world", .degree = 6, .rewiring = 0.5}).size(), 200 * 6);
  for (const Edge& edge : edges({.graph = "small_world", .rewiring = 0})) {
    EXPECT_LE((edge.source - edge.target + 202) % 200, 4);
  }
  const std::vector<Edge> grown = edges({.graph = "scale_free"});
  EXPECT_EQ(grown.size(), 2 * 2 * 198);
  EXPECT_GT(std::ranges::count_if(grown, [](const Edge& edge) { return edge.source < 5; }), 70);
  const std::vector<Edge> blocks = edges({.graph = "block_model", .degree = 20, .mixing = 0.2});
  const auto crosses = [](const Edge& edge) { return edge.source / 100 != edge.target / 100; };
  EXPECT_NEAR(1.0 * std::ranges::count_if(blocks, crosses) / blocks.size(), 0.2, 0.04);
  EXPECT_EQ(edges({.graph = "small_world", .one_way = 1}).size(), 200 * 2);
}

TEST(Generator, StepsAndNoiseLeaveTheInstanceAlone) {
  const Instance clean = generated({.steps = 50});
  const std::vector<State>& states = clean.panel.trajectories[0].states;
  EXPECT_EQ(states, Dynamics(clean.model, papers_rules()).simulate(states[0], 50).states);
  EXPECT_EQ(generated({.steps = 5}).panel.trajectories[0].states.back(), states[5]);
  EXPECT_NE(generated({}, 1).model, clean.model);

  const Instance other = generated({.trajectories = 2, .process_noise = 0.1, .missing = 0.2});
  EXPECT_EQ(other.model, clean.model);
  EXPECT_EQ(other.panel.trajectories[0].states[0], states[0]);
  EXPECT_NE(other.panel.trajectories[1].states[0], states[0]);
}

TEST(Generator, TheRecordIsDisturbedAsAsked) {
  const Instance clean = generated({.steps = 50});
  const Dynamics dynamics(clean.model, papers_rules());
  const auto states = [](GeneratorOptions options) {
    options.steps = 50;
    return generated(options).panel.trajectories[0].states;
  };
  const auto exact = states({});
  const auto shaken = states({.process_noise = 0.1});
  const auto blurred = states({.observation_noise = 0.1});
  const auto rounded = states({.decimals = 1});
  const auto holed = states({.missing = 0.25});
  double process = 0;
  double observation = 0;
  double holes = 0;
  for (int t = 1; t <= 50; ++t) {
    const State expected = dynamics.step(shaken[t - 1], shaken[0]);
    for (int i = 0; i < 20; ++i) {
      process += std::pow(shaken[t][i] - expected[i], 2);
      observation += std::pow(blurred[t][i] - exact[t][i], 2);
      holes += is_missing(holed[t][i]) ? 1 : 0;
      EXPECT_EQ(rounded[t][i], std::round(exact[t][i] * 10) / 10);
    }
  }
  EXPECT_NEAR(std::sqrt(process / 1000), 0.1, 0.01);
  EXPECT_NEAR(std::sqrt(observation / 1000), 0.1, 0.01);
  EXPECT_NEAR(holes / 1000, 0.25, 0.05);
}

TEST(Generator, AGivenNetworkKeepsItsEdgesAndSigns) {
  Network path{.names = {"w", "x", "y", "z"}, .edges = {{1, 0, -1}, {0, 1, -1}, {2, 1}, {3, 2}}};
  const Model model = generated({.network = path}).model;
  EXPECT_EQ(model.names, path.names);
  Network found = network_of(model);
  for (Edge& edge : found.edges) edge.weight.reset();
  EXPECT_EQ(found.edges, path.edges);
  for (const AgentModel& agent : model.agents)
    EXPECT_EQ(has_enemy(agent), agent.rule == "repelling");
  EXPECT_THAT(refusal_of([&] {
                generated({.network = path, .shares = {{"degroot", 1}}});
              }),
              HasSubstr("has a negative edge"));

  path.edges = {{2, 1}, {1, 2}};
  EXPECT_EQ(network_of(generated({.network = path}).model).edges.size(), 2);
  GeneratorOptions hostile{.network = path, .shares = {{"repelling", 1}}};
  EXPECT_THAT(refusal_of([&] { generated(hostile); }), HasSubstr("negative_probability"));
  hostile.negative_probability = 0;
  EXPECT_TRUE(std::ranges::all_of(generated(hostile).model.agents, has_enemy));
}

TEST(Generator, SaysWhichSettingCannotBeMet) {
  const std::vector<std::pair<GeneratorOptions, const char*>> hopeless = {
      {{.edge_probability = 0}, "was connected"},
      {{.agents = 6, .edge_probability = 1}, "leave room"},
      {{.edge_probability = 0.5, .degree = 4}, "keep one"},
      {{.graph = "small_world", .degree = 3}, "even"},
      {{.graph = "block_model", .blocks = 20}, "fewer 'generate.blocks'"},
      {{.shares = {{"degroot", 0}}}, "no rule has any agents"},
      {{.initial = {0, 0.1}}, "generate.ranges.hegselmann_krause"},
      {{.initial = {1, 1}}, "must be a range"},
      {{.steps = 9000, .shares = {{"repelling", 1}}}, "diverge"},
      {{.agents = 20'000, .steps = 100'000}, "limit"}};
  for (const auto& one : hopeless)
    EXPECT_THAT(refusal_of([&] { generated(one.first); }), HasSubstr(one.second));
}

}  // namespace
}  // namespace opinfer::test
