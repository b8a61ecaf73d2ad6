#include <csignal>

#include "opinfer/io/stored_model.hpp"
#include "program_fixture.hpp"

namespace opinfer::test {
namespace {

using Program = ProgramFixture;

TEST_F(Program, ExplainsItself) {
  for (const std::string command :
       {"learn", "run", "simulate", "merge", "list", "validate", "schema", "predict", "report"}) {
    EXPECT_EQ(opinfer(command + " --help"), 0);
    EXPECT_THAT(out(), HasSubstr("Examples:\n  opinfer " + command));
  }
  EXPECT_EQ(opinfer("--version"), 0);
  EXPECT_THAT(out(), testing::MatchesRegex("opinfer [0-9]+\\.[0-9]+\\.[0-9]+\n"));
  EXPECT_EQ(opinfer("list scripted"), 0);
  EXPECT_THAT(out(), HasSubstr("option fail (default false)\n        Whether it throws."));
  EXPECT_EQ(opinfer("schema"), 0);
  EXPECT_THAT(out(), HasSubstr("Whether it throws."));
}

TEST_F(Program, BadUsageNamesTheRemedyAndLeavesNothing) {
  EXPECT_THAT(refused("lern"), HasSubstr("did you mean 'learn'?"));
  EXPECT_THAT(refused("simulate --step 3 --out o"), HasSubstr("did you mean '--steps'?"));
  EXPECT_THAT(refused("simulate --steps --out o"), HasSubstr("--steps needs a value"));
  EXPECT_THAT(refused("simulate --steps 3 --steps 4 --out o"), HasSubstr("--steps"));
  EXPECT_THAT(refused("simulate"), HasSubstr("--out"));
  EXPECT_THAT(refused("simulate --degree 30 --out o"), HasSubstr("below the 20 agents"));
  EXPECT_THAT(refused("simulate --set 'steps=[3,4]' --out o"), HasSubstr("--set generate.steps=3"));
  EXPECT_THAT(refused("learn absent.csv --out o"), HasSubstr("absent.csv"));
  EXPECT_FALSE(scratch_.has("o"));
}

TEST_F(Program, TheShippedExperimentsAreValid) {
  ASSERT_EQ(opinfer("simulate --out demo"), 0);
  EXPECT_EQ(opinfer(R"(validate configs/*.yaml "$SOURCE"/benchmarks/*.yaml)",
                    R"(cp -r "$SOURCE/configs" . &&)"),
            0)
      << err();
}

TEST_F(Program, TheExampleLearnsScoresAndDraws) {
  ASSERT_EQ(opinfer(R"(run "$SOURCE/configs/example.yaml" --out o)"), 0) << err();
  EXPECT_THAT(out(), HasSubstr("influenced by"));
  EXPECT_THAT(out(), HasSubstr("Against the truth"));
  EXPECT_GT(load_model(scratch_.path() / "o/model.json").scores.at("f1"), 0.9);
  EXPECT_TRUE(scratch_.has("o/report.html") && scratch_.has("o/results.csv"));
}

class Learn : public ProgramFixture {
 protected:
  void SetUp() override {
    ASSERT_EQ(opinfer("simulate --agents 8 --steps 12 --seed 3 --out true"), 0);
  }

  StoredModel stored(const std::string& folder) const {
    return load_model(scratch_.path() / folder / "model.json");
  }
};

TEST_F(Learn, GivesWhatTheSameExperimentGives) {
  ASSERT_EQ(
      opinfer("learn - --strategy epsilon_greedy_plus --set iterations=3 --seed 3 --threads 1 "
              "--truth true --out flags <true/opinions.csv"),
      0)
      << err();
  EXPECT_THAT(out(), HasSubstr("Read 8 agents, 12 steps"));
  EXPECT_THAT(out(), HasSubstr("nobody moves"));
  for (const std::string file : {"agents.csv", "edges.csv", "network.graphml", "report.html"}) {
    EXPECT_TRUE(scratch_.has("flags/" + file)) << file;
  }
  scratch_.write(
      "e.yaml",
      "generate: {agents: 8, steps: 12}\nseed: 3\nstrategies: epsilon_greedy_plus\n"
      "strategy_options: {epsilon_greedy_plus: {iterations: 3}}\nout: yaml\nreport: false");
  ASSERT_EQ(opinfer("run e.yaml"), 0) << err();
  EXPECT_EQ(stored("flags").estimate.model, stored("yaml").estimate.model);
  EXPECT_EQ(stored("flags").scores.at("f1"), stored("yaml").scores.at("f1"));
  EXPECT_FALSE(scratch_.has("yaml/report.html"));
}

TEST_F(Learn, ObeysWhatIsKnown) {
  ASSERT_EQ(
      opinfer("learn true/opinions.csv --strategy epsilon_greedy_plus --known-edges true/edges.csv "
              "--only-known-edges --agent-rule a0=friedkin_johnsen --truth true/network.graphml "
              "--out o"),
      0)
      << err();
  EXPECT_EQ(stored("o").scores.at("f1"), 1);
  EXPECT_EQ(stored("o").estimate.model.agents[0].rule, "friedkin_johnsen");
}

TEST_F(Learn, SaysWhenTheModelIsNoGood) {
  ASSERT_EQ(opinfer("learn true/opinions.csv --strategy scripted --out o"), 0) << err();
  EXPECT_THAT(out(), HasSubstr("does not beat"));
}

TEST_F(Learn, ReplacesOnlyWhenForcedAndOnlyWithAResult) {
  const std::string command = "learn true/opinions.csv --strategy scripted --no-report";
  ASSERT_EQ(opinfer(command + " --out o"), 0);
  scratch_.write("o/notes.txt", "mine");
  const std::string first = scratch_.read("o/model.json");
  // The signal would come if any work started.
  EXPECT_EQ(opinfer(command + " --out o", signal_at(1, SIGKILL)), 2);
  EXPECT_THAT(err(), HasSubstr("--force"));
  EXPECT_EQ(opinfer(command + " --out o --force --set fail=true"), 1);
  EXPECT_THAT(err(), HasSubstr("strategy 'scripted'"));
  EXPECT_EQ(scratch_.read("o/model.json"), first);
  EXPECT_EQ(opinfer(command + " --out o --force --seed 1"), 0);
  EXPECT_NE(scratch_.read("o/model.json"), first);
  EXPECT_EQ(scratch_.read("o/notes.txt"), "mine");
  EXPECT_THAT(refused(command + " --truth true --out true --force"), HasSubstr("is an input"));
}

TEST_F(Learn, KeepsTheBestModelOnCtrlCAndWhenTimeIsUp) {
  EXPECT_EQ(opinfer("learn true/opinions.csv --strategy scripted --out a", signal_at(1, SIGINT)),
            1);
  EXPECT_THAT(err(), HasSubstr("interrupted"));
  EXPECT_FALSE(stored("a").estimate.finished);
  EXPECT_EQ(opinfer("learn true/opinions.csv --strategy scripted --time-budget 0 --out b"), 0);
  EXPECT_THAT(out(), HasSubstr("unfinished"));
  EXPECT_FALSE(stored("b").estimate.finished);
}

}  // namespace
}  // namespace opinfer::test
