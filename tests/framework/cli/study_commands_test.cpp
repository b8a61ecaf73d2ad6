#include "opinfer/io/stored_study.hpp"
#include "program_fixture.hpp"

namespace opinfer::test {
namespace {

class StudyCommands : public ProgramFixture {
 protected:
  const std::string learn_ =
      R"(learn "$SOURCE/configs/guesses.csv" --group session --condition treatment )"
      "--trajectory question --agent participant --opinion guess_1,guess_2,guess_3,guess_4 "
      "--scale robust --strategy scripted --out study";
};

TEST_F(StudyCommands, TheTutorialFindsTheWeightsThatItsPeopleWereGiven) {
  ASSERT_EQ(opinfer(learn_), 0) << err();
  EXPECT_THAT(err(), HasSubstr("Group 's19' is left out"));
  const StoredStudy study = load_stored_study(scratch_.path() / "study");
  const ByName<double> weights{{"alone", 0}, {"circle", 0.3}, {"mean", 0.5}};
  ASSERT_EQ(study.conditions.size(), 3);
  for (const ConditionResult& condition : study.conditions) {
    EXPECT_TRUE(
        condition.measures.weight_on_others->interval->contains(weights.at(condition.name)));
    EXPECT_EQ(condition.influence.found(), condition.name != "alone");
  }
  EXPECT_THAT(scratch_.read("study/edge_probabilities.csv"),
              testing::StartsWith("group,condition,source,target,probability\ns01,alone,"));

  ASSERT_EQ(
      opinfer(R"(run "$SOURCE/configs/study.yaml" --strategy scripted --no-report --out yaml)"), 0)
      << err();
  EXPECT_EQ(scratch_.read("yaml/conditions.csv"), scratch_.read("study/conditions.csv"));
}

TEST_F(StudyCommands, PredictAndReportTakeAGroup) {
  ASSERT_EQ(opinfer(learn_ + " --no-report"), 0) << err();
  EXPECT_THAT(refused("predict study"), HasSubstr("--group"));
  EXPECT_THAT(refused("predict study --group s3"), HasSubstr("did you mean"));
  EXPECT_THAT(refused("predict study --group s03 --condition alone"), HasSubstr("did not meet"));
  ASSERT_EQ(opinfer("predict study --group s03 --out by_name"), 0) << err();
  ASSERT_EQ(opinfer("predict study/groups/s03 --out by_folder"), 0) << err();
  EXPECT_THAT(scratch_.read("by_name/forecast.csv"), HasSubstr("117"));
  EXPECT_EQ(scratch_.read("by_name/forecast.csv"), scratch_.read("by_folder/forecast.csv"));

  ASSERT_EQ(opinfer("report study --group s03"), 0) << err();
  EXPECT_TRUE(scratch_.has("study/groups/s03/report.html"));
  EXPECT_FALSE(scratch_.has("study/report.html"));
  ASSERT_EQ(opinfer("report study"), 0) << err();
  EXPECT_TRUE(scratch_.has("study/figures/weights.svg"));
}

TEST_F(StudyCommands, ReplacesAnEarlierStudyOnlyWhenForced) {
  ASSERT_EQ(opinfer(learn_ + " --no-report"), 0) << err();
  EXPECT_THAT(refused(learn_), HasSubstr("--force"));
  ASSERT_EQ(opinfer(learn_ + " --no-report --where 'session!=s01' --force"), 0) << err();
  EXPECT_FALSE(scratch_.has("study/groups/s01"));
  EXPECT_TRUE(scratch_.has("study/groups/s02/model.json"));
}

TEST_F(StudyCommands, AnInterruptKeepsWhatWasLearned) {
  EXPECT_EQ(opinfer(learn_ + " --no-report", signal_at(3, 2)), 1) << err();
  const StudyResults kept = load_study(scratch_.path() / "study");
  EXPECT_FALSE(kept.stored.finished);
  EXPECT_EQ(kept.models.size(), 18);
}

}  // namespace
}  // namespace opinfer::test
