#include <algorithm>
#include <csignal>

#include "opinfer/experiment/suite.hpp"
#include "opinfer/io/csv.hpp"
#include "program_fixture.hpp"

namespace opinfer::test {
namespace {

class Suite : public ProgramFixture {
 protected:
  void SetUp() override {
    scratch_.write("e.yaml",
                   "repeats: 10\nreport: false\ngenerate: {agents: 8, steps: [5, 6]}\n"
                   "strategies: [ols, scripted]\n");
    ASSERT_EQ(opinfer("run e.yaml --threads 1 --out whole"), 0) << err();
  }

  std::vector<RunRow> rows(const std::string& folder) const {
    return load_suite_results(scratch_.path() / folder).rows;
  }

  std::vector<std::vector<std::string>> timeless_table(const std::string& folder) const {
    auto table = parse_csv(scratch_.read(folder + "/results.csv"), folder);
    const auto seconds = std::ranges::find(table.at(0), "seconds") - table[0].begin();
    for (auto& row : table) row.at(seconds).clear();
    return table;
  }

  void expect_whole(const std::string& folder) const {
    EXPECT_EQ(timeless_table(folder), timeless_table("whole"));
    EXPECT_EQ(scratch_.read(folder + "/comparisons.csv"), scratch_.read("whole/comparisons.csv"));
    EXPECT_EQ(scratch_.read(folder + "/calibration.csv"), scratch_.read("whole/calibration.csv"));
  }

  // The runs that were stored keep even their times, so none was made twice.
  void expect_resumes(const std::string& folder) {
    const std::vector<RunRow> stored = rows(folder);
    EXPECT_THAT(stored.size(), testing::AllOf(testing::Gt(0), testing::Lt(40)));
    ASSERT_EQ(opinfer("run e.yaml --out " + folder), 0) << err();
    expect_whole(folder);
    const std::vector<RunRow> all = rows(folder);
    for (const RunRow& row : stored) EXPECT_TRUE(all.at(row.run) == row);
  }
};

TEST_F(Suite, HasARowForEachRunWithAnyThreadsAndFromItsRecord) {
  const std::vector<RunRow> all = rows("whole");
  ASSERT_EQ(all.size(), 40);
  EXPECT_EQ(timeless_table("whole").size(), 41);
  EXPECT_EQ(all[2].seed, all[23].seed);  // Another strategy and point, but the same repeat.
  EXPECT_NE(all[2].seed, all[4].seed);
  ASSERT_EQ(opinfer("run whole/resolved.yaml --threads 2 --out again"), 0) << err();
  expect_whole("again");
  EXPECT_TRUE(scratch_.has("again/report.html"));

  ASSERT_EQ(opinfer("run e.yaml --repeats 1 --out one --seed " + std::to_string(all[2].seed)), 0);
  EXPECT_EQ(rows("one")[0].scores.metrics.at("prediction_rmse"),
            all[2].scores.metrics.at("prediction_rmse"));
}

TEST_F(Suite, ResumesAfterAKillThatToreALine) {
  EXPECT_EQ(opinfer("run e.yaml --out o", signal_at(9, SIGKILL)), 128 + SIGKILL);
  const std::string journal = scratch_.read("o/journal.csv");
  scratch_.write("o/journal.csv", journal.substr(0, journal.size() - 30));
  expect_resumes("o");
}

TEST_F(Suite, ResumesAfterCtrlC) {
  EXPECT_EQ(opinfer("run e.yaml --out o", signal_at(9, SIGINT)), 1);
  EXPECT_THAT(err(), HasSubstr("resumes"));
  expect_resumes("o");
}

TEST_F(Suite, ResumesAfterAFullDisk) {
  // Room for the record, but not for the whole journal.
  const std::size_t blocks = scratch_.read("whole/record.json").size() / 512 + 1;
  EXPECT_EQ(opinfer("run e.yaml --out o", "ulimit -f " + std::to_string(blocks) + " &&"), 1);
  EXPECT_THAT(err(), HasSubstr("resumes"));
  expect_resumes("o");
}

TEST_F(Suite, IsNeverMixedWithAnother) {
  const std::string table = scratch_.read("whole/results.csv");
  EXPECT_THAT(refused("run e.yaml --set agents=9 --out whole"),
              HasSubstr("generate.agents was '8' and is '9'"));
  EXPECT_THAT(refused("run e.yaml --shard 1/2 --out whole"), HasSubstr("holds shard 1/1"));
  EXPECT_THAT(refused("run e.yaml --set degree=30 --out whole --force"),
              HasSubstr("generate.steps = 5"));
  {
    const OutputFolder held(scratch_.path() / "whole");
    EXPECT_THAT(refused("run e.yaml --out whole --force"), HasSubstr("another opinfer"));
  }
  EXPECT_EQ(opinfer("run e.yaml --out whole", signal_at(1, SIGKILL)), 0);
  EXPECT_EQ(scratch_.read("whole/results.csv"), table);
  EXPECT_EQ(opinfer("run e.yaml --repeats 2 --out whole --force"), 0);
  EXPECT_EQ(timeless_table("whole").size(), 9);

  scratch_.write("whole/record.json", "{\"format_version\": 2}");
  EXPECT_THAT(refused("run e.yaml --out whole"), HasSubstr("newer"));
  scratch_.write("whole/record.json", "{\"format_version\": 1, \"name\": [");
  EXPECT_THAT(refused("run e.yaml --out whole"), HasSubstr("damaged"));
}

TEST_F(Suite, AFailingRunIsARow) {
  ASSERT_EQ(opinfer("run e.yaml --set fail=true --out o"), 0);
  EXPECT_THAT(err(), HasSubstr("20 of 40 runs failed"));
  for (const RunRow& row : rows("o")) {
    EXPECT_EQ(row.status == RunStatus::kFailed, row.strategy == "scripted");
  }
  EXPECT_THAT(timeless_table("o").back().back(), HasSubstr("\"quoted\" failure"));
  EXPECT_EQ(opinfer("run e.yaml --strategy scripted --set fail=true --out all"), 1);
}

TEST_F(Suite, ShardsMergeIntoTheUnbrokenRun) {
  ASSERT_EQ(opinfer("run e.yaml --shard 1/3 --out s/1"), 0);
  ASSERT_NE(opinfer("run e.yaml --shard 3/3 --out s/3", signal_at(3, SIGKILL)), 0);
  EXPECT_THAT(refused("merge s s/1 --out o"),
              testing::AllOf(HasSubstr("1/3 is repeated"), HasSubstr("2/3 is missing"),
                             HasSubstr("3/3 is unfinished")));
  ASSERT_EQ(opinfer("run e.yaml --shard 3/3 --out s/3"), 0);
  ASSERT_EQ(opinfer("run e.yaml --shard 2/3 --seed 1 --out s/2"), 0);
  EXPECT_THAT(refused("merge s --out o"), HasSubstr("seed was '0' and is '1'"));
  ASSERT_EQ(opinfer("run e.yaml --shard 2/3 --out s/2 --force"), 0);
  ASSERT_EQ(opinfer("merge s/3 s/1 s/2 --out o"), 0) << err();
  expect_whole("o");
  EXPECT_THAT(refused("merge s --out o"), HasSubstr("--force"));
  EXPECT_THAT(refused("merge s/1 s/2 s/3 --out s/1 --force"), HasSubstr("another folder"));
  EXPECT_THAT(refused("run e.yaml --shard 0/3 --out zero"), HasSubstr("from 1 to N"));
}

TEST_F(Suite, OnADataFileComparesHeldOutErrorsAndNoticesNewData) {
  ASSERT_EQ(opinfer("simulate --agents 8 --out in/data"), 0);
  scratch_.write("in/e.yaml",
                 "data: data/opinions.csv\nstrategies: [ols, scripted]\none_at_a_time: true");
  ASSERT_EQ(opinfer("run in/e.yaml --out o"), 0) << err();
  EXPECT_THAT(out(), HasSubstr("Read 8 agents"));
  EXPECT_THAT(scratch_.read("o/comparisons.csv"), HasSubstr("scripted,ols,held_out_rmse"));
  EXPECT_GT(rows("o")[0].scores.metrics.at("peak_megabytes"), 1);
  ASSERT_EQ(opinfer("simulate --agents 8 --seed 1 --out in/data --force"), 0);
  EXPECT_THAT(refused("run in/e.yaml --out o"), HasSubstr("data.files was"));
}

}  // namespace
}  // namespace opinfer::test
