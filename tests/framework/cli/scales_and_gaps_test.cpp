#include <cmath>

#include "opinfer/core/random.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/results.hpp"
#include "program_fixture.hpp"

namespace opinfer::test {
namespace {

class UnflaggedData : public ProgramFixture {
 protected:
  // Six agents on a ring, each of whom moves towards the next on a logarithmic scale.
  void write_guesses() {
    Random random(2);
    Panel panel{{"a", "b", "c", "d", "e", "f"}};
    for (int k = 0; k < 10; ++k) {
      std::vector<State> states(1, State(6));
      for (double& guess : states[0]) guess = std::exp(6 + random.normal());
      for (int t = 0; t < 3; ++t) {
        State next(6);
        for (int i = 0; i < 6; ++i) {
          next[i] = std::pow(states[t][i], 0.7) * std::pow(states[t][(i + 1) % 6], 0.3) *
                    std::exp(0.01 * random.normal());
        }
        states.push_back(next);
      }
      panel.trajectories.push_back({std::to_string(k), states});
    }
    write_panel(scratch_.path() / "guesses.csv", panel);
  }

  StoredModel model() const { return load_results(scratch_.path() / "o").stored; }
};

TEST_F(UnflaggedData, GuessesAreLearnedOnALogScaleAndForecastInTheirOwnValues) {
  write_guesses();
  ASSERT_EQ(opinfer("learn guesses.csv --directed --rules degroot --set effort=0.2 --out o"), 0)
      << err();
  EXPECT_THAT(out(), HasSubstr("Scale: logarithmic, found from the data"));
  EXPECT_THAT(scratch_.read("o/report.html"), HasSubstr("logarithmic, found from the data"));
  EXPECT_NEAR(model().estimate.model.agents[0].self_weight.value(), 0.7, 0.02);
  // Guesses of some hundreds have errors of about 1%.
  EXPECT_THAT(model().held_out.value().model, testing::AllOf(testing::Gt(1), testing::Lt(30)));

  scratch_.write("start.csv", "time,a,b,c,d,e,f\n0,1,1,1,1,1,1\n");
  ASSERT_EQ(opinfer("predict o --from start.csv --hold b=1000 --steps 1 --out p"), 0) << err();
  double forecast = kMissing;
  const auto rows = parse_csv(scratch_.read("p/forecast.csv"), "forecast.csv");
  const auto cell = [&](const auto& row, const char* column) {
    return row.at(std::ranges::find(rows[0], column) - rows[0].begin());
  };
  for (const auto& row : rows) {
    if (cell(row, "agent") == "a") forecast = std::stod(cell(row, "opinion"));
  }
  EXPECT_NEAR(forecast, std::pow(1000, 0.3), 0.8);
  EXPECT_THAT(refused("predict o --hold b=-5"), HasSubstr("has no place on the scale"));
}

TEST_F(UnflaggedData, OnlyTheDefaultStrategyAndRulesFindAScaleUnasked) {
  write_guesses();
  const auto scale_under = [&](const std::string& flags) {
    EXPECT_EQ(opinfer("learn guesses.csv --no-held-out --no-report --force --out o " + flags), 0)
        << err();
    return model().variables.scale.transform.kind;
  };
  EXPECT_EQ(scale_under("--strategy scripted"), Transform::Kind::kIdentity);
  EXPECT_EQ(scale_under("--strategy scripted --scale auto"), Transform::Kind::kLog);
  EXPECT_EQ(scale_under("--set effort=0.02 --scale none"), Transform::Kind::kIdentity);
  EXPECT_EQ(scale_under("--set effort=0.02 --rules altafini"), Transform::Kind::kIdentity);
  ASSERT_EQ(opinfer("inspect guesses.csv"), 0);
  EXPECT_THAT(out(), HasSubstr("Scale: logarithmic"));
}

TEST_F(UnflaggedData, AStrategyThatNeedsSuccessiveAnswersSaysSo) {
  scratch_.write("waves.csv", "time,a,b\n0,1,9\n2,2,7\n7,4,6\n15,5,5.5\n");
  ASSERT_EQ(opinfer("inspect waves.csv --time-step 1"), 0) << err();
  EXPECT_THAT(out(), HasSubstr("2 agents, 4 waves"));
  EXPECT_THAT(refused("learn waves.csv --time-step 1 --strategy scripted --out o"),
              HasSubstr("waves.csv: the strategy 'scripted' needs answers at successive times"));
  scratch_.write("turns.csv", "time,a,b\n0,1,\n1,,7\n2,4,\n3,,5\n");
  EXPECT_THAT(refused("learn turns.csv --strategy scripted --out o"),
              HasSubstr("no agent is seen to move from one time to the next"));
}

TEST_F(UnflaggedData, AFarTimeIsNamedBeforeTheSearchStarts) {
  scratch_.write("slip.csv", "time,a,b\n2021,1,9\n2022,2,7\n2023,4,6\n2204,5,5.5\n");
  EXPECT_EQ(opinfer("learn slip.csv --strategy scripted --set fail=true --out o"), 1);
  EXPECT_THAT(err(), HasSubstr("'2204'"));
}

TEST_F(UnflaggedData, LinksCanBeStatedToBeMutual) {
  write_guesses();
  const std::string learn = "learn guesses.csv --strategy scripted --no-report --force --out o ";
  ASSERT_EQ(opinfer(learn + "--undirected"), 0) << err();
  EXPECT_TRUE(model().undirected);
  EXPECT_THAT(refused(learn + "--undirected --directed"), HasSubstr("contradict each other"));
  scratch_.write("one_way.csv", "source,target,type\na,b,directed\n");
  ASSERT_EQ(opinfer(learn + "--absent-edges one_way.csv --drop-unknown-nodes"), 0) << err();
  EXPECT_THAT(err(), HasSubstr("one direction only"));
}

}  // namespace
}  // namespace opinfer::test
