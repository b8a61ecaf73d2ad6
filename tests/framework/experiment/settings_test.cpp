#include "experiment_fixture.hpp"
#include "opinfer/experiment/setting.hpp"

namespace opinfer::test {
namespace {

using ExperimentFile = ExperimentFixture;

TEST_F(ExperimentFile, ASlipGivesFileLineAndRemedy) {
  const std::vector<std::pair<const char*, const char*>> slips = {
      {"generate:\n  agnets: 3", "e.yaml:2: unknown key 'generate.agnets'; did you mean 'agents'?"},
      {"steps: 3", "did you mean 'generate.steps'?"},
      {"seed: 1\n\nseed: 2", "e.yaml:3: duplicate key 'seed', first given on line 1"},
      {"generate: {steps: 3}\ngenerate.steps: 4", "e.yaml:2: duplicate key 'generate.steps'"},
      {"name:\nseed: 1", "e.yaml:1: 'name' has no value"},
      {"generate:\n  steps:\n  - 3\n  - x", "e.yaml:4: option 'generate.steps' is 'x'"},
      {"generate: {steps: 2.5}", "must be a whole number"},
      {"generate: {steps: 99999999999}", "must be a whole number"},
      {"generate: {missing: .nan}", "must be a finite number"},
      {"generate: {rewiring: 2}", "between 0 and 1"},
      {"generate: {initial: [0, 100]}", "write 0..100"},
      {"generate: {initial: 3..1}", "must rise"},
      {"generate: {graph: smallworld}", "did you mean 'small_world'?"},
      {"generate: {steps: []}", "is empty"},
      {"generate: {steps: [3, 3]}", "repeats a value"},
      {"generate: 3", "takes a map of settings"},
      {"repeats: [1, 2]", "cannot be swept"},
      {"seed: -1", "from 0"},
      {"directed: no", "true or false"},
      {"strategies: [olz]", "did you mean 'ols'?"},
      {"strategies: [ols, ols]", "listed twice"},
      {"variants: {ols: epsilon_greedy}", "a name that no strategy has"},
      {"strategy_options: {epsilon_greedy: {iteration: 3}}", "did you mean 'iterations'?"},
      {"cases: {a: {repeats: 2}}", "holds for all cases"},
      {"cases: {small: {}}\nonly_cases: [smal]", "did you mean 'small'?"},
      {"data: e.yaml\ngenerate: {steps: 3}", "e.yaml:2: 'generate.steps' is for generated data"},
      {"data: {time: wave}", "'data.files' names none"},
      {"data: absent.csv", "no such file"},
      {"seed: 1\n---\nseed: 2", "e.yaml:2: a second document"},
      {"name: \"open\nseed: 2\n", "not valid YAML"},
      {"seed: !!int 1", "the tag"},
      {"rules: &loop [*loop]", "inside its own anchor"},
      {"", "an experiment is a map"}};
  for (const auto& [yaml, message] : slips) EXPECT_THAT(refusal(yaml), HasSubstr(message)) << yaml;
}

TEST_F(ExperimentFile, RefusesWhatLiesBeyondTheLimits) {
  EXPECT_THAT(refusal("rules: " + std::string(5000, '[')), HasSubstr("levels of nesting"));
  EXPECT_THAT(refusal(std::string(limits::kYamlBytes + 1, '#')), HasSubstr("limit"));
  std::ostringstream aliases("a0: &a0 [x, x]\n", std::ios::ate);
  for (int k = 1; k < 30; ++k)
    aliases << 'a' << k << ": &a" << k << " [*a" << k - 1 << ", *a" << k - 1 << "]\n";
  EXPECT_THAT(refusal(aliases.str()), HasSubstr("counting those of aliases"));

  std::string many = "[2";
  for (int k = 3; k < 200; ++k) many.append(",").append(std::to_string(k));
  many += "]";
  EXPECT_THAT(refusal("seed: " + many, {"steps=" + many}), HasSubstr("combinations"));
  EXPECT_THAT(refusal("strategies: ols\nrepeats: 1000000\nseed: [1, 2]"), HasSubstr("runs"));
}

TEST_F(ExperimentFile, ValuesMeanWhatTheySay) {
  const Configuration read = load(
                                 "name: no\nseed: 18446744073709551615\ngenerate: {steps: 010, "
                                 "initial: -5..-1, decimals: none}")
                                 .common();
  EXPECT_EQ(read.name, "no");
  EXPECT_EQ(load("name: old\rseed: 7\r").common().seed, 7);
  EXPECT_EQ(read.seed, ~std::uint64_t{0});
  EXPECT_EQ(read.generate.steps, 10);
  EXPECT_EQ(read.generate.initial, (Range{-5, -1}));
  EXPECT_FALSE(read.generate.decimals);
}

TEST_F(ExperimentFile, AMergeYieldsToTheMapsOwnKeys) {
  const Experiment experiment = load(
      "cases:\n  a: {generate: &base {steps: 3, agents: 9}}\n  b: {generate: {steps: 4, <<: "
      "*base}}");
  EXPECT_EQ(experiment.at(1).generate.steps, 4);
  EXPECT_EQ(experiment.at(1).generate.agents, 9);
}

TEST_F(ExperimentFile, SweepsMultiplyAndCasesAdd) {
  const Experiment experiment = load(
      "generate: {steps: [5, 6]}\ncases:\n  plain: {}\n"
      "  noise 0.1: {generate: {steps: 7, process_noise: 0.1}, rules: [[degroot], [degroot, "
      "repelling]]}");
  EXPECT_THAT(experiment.swept(), ElementsAre("case", "generate.steps", "rules"));
  ASSERT_EQ(experiment.points().size(), 4);
  EXPECT_THAT(experiment.points()[3], ElementsAre("noise 0.1", "7", "degroot,repelling"));
  EXPECT_EQ(experiment.at(1).generate.steps, 6);
  EXPECT_EQ(experiment.at(1).generate.process_noise, 0);
  EXPECT_THAT(experiment.at(2).rules, ElementsAre("degroot"));
}

TEST_F(ExperimentFile, OverridesWinAndMayBeShortened) {
  const std::string yaml =
      "strategies: [epsilon_greedy, slow]\nvariants: {slow: epsilon_greedy}\ncases: {a: {generate: "
      "{steps: 3}}}";
  const Configuration read =
      load(yaml, {"steps=9", "iterations=4", "slow.iterations=50", "shares.degroot=2"}).common();
  EXPECT_EQ(read.generate.steps, 9);
  EXPECT_EQ(read.strategy_options.at("epsilon_greedy").at("iterations"), "4");
  EXPECT_EQ(read.strategy_options.at("slow").at("iterations"), "50");
  EXPECT_EQ(read.generate.shares.at("degroot"), 2);
  EXPECT_THAT(refusal(yaml, {"iteratons=4"}), HasSubstr("did you mean 'iterations'?"));
  EXPECT_THAT(refusal(yaml, {"weight=1"}), HasSubstr("ambiguous"));
  EXPECT_THAT(refusal(yaml, {"steps"}), HasSubstr("KEY=VALUE"));
}

TEST_F(ExperimentFile, PathsStartAtTheFileAndCountByTheirContent) {
  const std::filesystem::path table = scratch_.write("in/data.csv", "one");
  const Experiment experiment = load("data: in/data.csv");
  EXPECT_THAT(experiment.common().files, ElementsAre(table));
  const ByName<std::string> identity = experiment.identity();
  scratch_.write("moved.csv", "one");
  EXPECT_EQ(load("data: moved.csv\nthreads: 1\nseed: 0").identity(), identity);
  scratch_.write("in/data.csv", "two");
  EXPECT_NE(experiment.identity(), identity);
}

TEST_F(ExperimentFile, TheResolvedFileIsTheSameExperiment) {
  scratch_.write("graph.csv", "a,b\n");
  const Experiment experiment = load(
      "name: 'null'\nstrategies: [ols, slow]\nvariants: {slow: epsilon_greedy}\n"
      "known: {edges: [['J. Doe', 'a,\"b\"', -1]], rules: {J. Doe: degroot}}\n"
      "generate: {graph: [erdos_renyi, graph.csv]}\n"
      "cases: {plain: {}, long 1.5: {generate: {steps: 30, decimals: [none, 2]}}}",
      {"steps=8"});
  const Experiment again(scratch_.write("elsewhere/resolved.yaml", experiment.resolved_yaml()));
  EXPECT_EQ(again.identity(), experiment.identity());
  EXPECT_EQ(again.resolved_yaml(), experiment.resolved_yaml());
  EXPECT_EQ(again.at(5).generate.steps, 8);
  EXPECT_EQ(again.common().known.edges, experiment.common().known.edges);
  EXPECT_EQ(again.common().strategy_options.at("slow").at("iterations"), "20");
}

TEST_F(ExperimentFile, EveryDefaultCanBeStatedAndIsInTheSchema) {
  const Registry registry = Registry::standard();
  const std::string schema = experiment_schema(registry);
  std::vector<std::string> assignments;
  for (const Setting& setting : settings(registry)) {
    if (!setting.fallback.empty())
      assignments.emplace_back(setting.path).append("=").append(setting.fallback);
    if (setting.path.ends_with('*')) continue;
    EXPECT_THAT(schema,
                HasSubstr(setting.path.substr(setting.path.rfind('.') + 1).append("\": {")));
  }
  EXPECT_EQ(refusal("{}", assignments), "accepted");
}

}  // namespace
}  // namespace opinfer::test
