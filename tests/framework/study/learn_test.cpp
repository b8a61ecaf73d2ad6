#include <gmock/gmock.h>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/experiment/folder.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/report/study_report.hpp"
#include "opinfer/study/study.hpp"
#include "support/scratch_folder.hpp"
#include "support/simulated_study.hpp"

namespace opinfer {
namespace {

using testing::HasSubstr;
using testing::Not;

// Gives each agent a weight of 0.25 on the next one, and the last rule a probability of `doubt`.
// It fails on a group with an agent called "broken", and tells in its noise the prior that it got.
class RingStrategy : public Strategy {
 public:
  explicit RingStrategy(const Options& options) : doubt_(options.number("doubt")) {}

  Estimate learn(const LearnRequest& request) const override {
    if (request.data.agents[0] == "broken") throw std::runtime_error("no way");
    Estimate estimate{.model = {request.data.agents}, .edges = std::vector<EdgeBelief>{}};
    for (int i = 0; i < request.data.size(); ++i) {
      const int next = (i + 1) % request.data.size();
      const bool known = request.knowledge.edge(next, i) == EdgeStatus::kPresent;
      estimate.model.agents.push_back({"degroot", {{next, 1, 0.25}}, 0.75});
      estimate.edges->push_back({next, i, known ? 1 : 0.5});
      estimate.agents.push_back({{{"degroot", 1 - doubt_}, {"friedkin_johnsen", doubt_}}});
    }
    const bool first = request.data.trajectories[0].condition == "c0";
    estimate.population["number"] = {{3, 1}, {first ? 2.0 : 4.0, 0.1}};
    if (!request.population.empty()) estimate.noise = {request.population.at("number").mean};
    if (request.test_influence) estimate.influence = {first ? 0.5 : 0.04};
    return estimate;
  }

 private:
  double doubt_;
};

class StudyLearning : public testing::Test {
 protected:
  StudyLearning() {
    Plugin plugin;
    plugin.add_strategy<RingStrategy>(
        {.name = "ring", .summary = "A ring", .options = {{"doubt", 0.0, "Doubt.", {0, 1}}}});
    registry_.add(std::move(plugin), "test");
    configuration_.strategies = {"ring"};
    configuration_.rules = {"degroot", "friedkin_johnsen"};
  }

  static StudyData data_of(const test::StudyDesign& design) {
    StudyData data{test::simulate_study(design, 0)};
    for (const StudyGroup& group : data.study.groups)
      data.notes.push_back({summarise(group.panel)});
    return data;
  }
  StudyResults learn(const StudyData& data) { return learn_study(data, configuration_, registry_); }

  Registry registry_ = Registry::standard();
  Configuration configuration_;
  StudyData data_ = data_of({.groups = 4, .agents = 5, .questions = 2});
  test::ScratchFolder scratch_;
};

TEST_F(StudyLearning, PoolsWithinEachConditionUnlessToldNotTo) {
  const StudyResults pooled = learn(data_);
  EXPECT_TRUE(pooled.stored.pooled);
  EXPECT_NEAR(pooled.models[0].stored.estimate.noise->process, 2, 0.05);
  EXPECT_NEAR(pooled.models[1].stored.estimate.noise->process, 4, 0.05);
  configuration_.study.pooling = false;
  EXPECT_FALSE(learn(data_).models[0].stored.estimate.noise);
}

TEST_F(StudyLearning, FallsBackOnTheModelsWhereQuestionsDiffer) {
  configuration_.study.same_questions = false;
  const StoredStudy found = learn(data_).stored;
  EXPECT_NEAR(found.conditions[1].measures.weight_on_others->estimate, 0.25, 1e-6);
  EXPECT_EQ(found.conditions[1].influence.method, ConditionVerdict::Method::kGroupVerdicts);
  // Fisher's p for four of one value is the chance of at most 3 Poisson events.
  const double rate = -4 * std::log(0.04);
  EXPECT_NEAR(*found.conditions[1].influence.p_value,
              std::exp(-rate) * (1 + rate + rate * rate / 2 + rate * rate * rate / 6), 1e-12);
  EXPECT_FALSE(found.conditions[0].influence.found());

  configuration_.held_out = false;
  const StoredStudy untested = learn(data_).stored;
  EXPECT_FALSE(untested.conditions[1].influence.p_value);
  EXPECT_EQ(untested.warnings.at(0).code, "untested");
}

TEST_F(StudyLearning, UnnamedDiscussionsAreNotTakenForOneQuestion) {
  data_ = data_of({.questions = 1});
  EXPECT_FALSE(learn(data_).stored.weight_across_groups);
  configuration_.study.same_questions = true;
  EXPECT_TRUE(learn(data_).stored.weight_across_groups);
}

TEST_F(StudyLearning, RuleSharesAreAsSureAsTheAgentsRules) {
  const auto share = [&] {
    return learn(data_).stored.conditions[0].measures.rule_shares["degroot"];
  };
  EXPECT_GT(share().interval->low, 0.75);
  configuration_.strategy_options["ring"] = {{"doubt", "0.5"}};
  EXPECT_LT(share().interval->low, 0.1);
  EXPECT_GT(share().interval->high, 0.9);
}

TEST_F(StudyLearning, AllGroupsGetTheSameCandidates) {
  configuration_.rules.clear();
  for (Trajectory& trajectory : data_.study.groups[0].panel.trajectories) {
    trajectory.states = {{0, 1, 0, 1, 1}, {1, 1, 0, 1, 0}, {1, 1, 1, 1, 0}};
  }
  configuration_.held_out = false;
  const StudyResults found = learn(data_);
  ASSERT_EQ(found.models.size(), 8);
  EXPECT_EQ(found.models[0].stored.rules, found.models[1].stored.rules);
}

TEST_F(StudyLearning, AGroupThatFailsIsNamedAndLeftOut) {
  data_.study.groups[2].panel.agents[0] = "broken";
  const StoredStudy found = learn(data_).stored;
  ASSERT_EQ(found.unusable.size(), 1);
  EXPECT_EQ(found.unusable[0].name, "g2");
  EXPECT_THAT(found.unusable[0].reason, HasSubstr("no way"));
  EXPECT_EQ(found.conditions[0].groups, 3);
  EXPECT_THAT([&] { find_group(found, "g2"); },
              testing::ThrowsMessage<InputError>(HasSubstr("no way")));

  configuration_.known.edges = {"p0,nobody"};
  EXPECT_THROW(learn(data_), InputError);
}

TEST_F(StudyLearning, WhatIsKnownReachesOnlyTheGroupsThatItNames) {
  data_.study.groups[0].panel.agents = {"a", "b", "c", "d", "e"};
  configuration_.known.edges = {"a,b"};
  configuration_.known.edges_from = scratch_.write("known.csv", "source,target\np1,p2\np2,p3\n");
  const StoredStudy found = learn(data_).stored;
  EXPECT_TRUE(found.unusable.empty());
  EXPECT_EQ(found.groups[0].sure_edges, 1);
  EXPECT_EQ(found.groups[1].sure_edges, 2);
}

TEST_F(StudyLearning, IsStoredWholeUnderAnyNames) {
  data_ = data_of({.groups = 4, .agents = 5, .questions = 1, .within = true});
  data_.study.groups[0].name = "../<b>up";
  data_.study.groups[1].name = "=A/1";
  data_.study.groups[2].name = "=a_1";
  const StudyResults results = learn(data_);
  save_study(scratch_.path(), results);
  const StudyResults loaded = load_study(scratch_.path());
  EXPECT_EQ(loaded.stored.conditions, results.stored.conditions);
  EXPECT_EQ(loaded.stored.differences, results.stored.differences);
  EXPECT_EQ(loaded.stored.groups, results.stored.groups);
  ASSERT_EQ(loaded.models.size(), 8);
  EXPECT_EQ(loaded.models[3].stored.estimate.model, results.models[3].stored.estimate.model);
  EXPECT_EQ(find_group(loaded.stored, "=A/1", "c0").folder, "_A_1-c0");
  EXPECT_EQ(find_group(loaded.stored, "=a_1", "c0").folder, "_a_1-c0-2");

  const std::string table = scratch_.read("edge_probabilities.csv");
  EXPECT_THAT(table, HasSubstr("\n'=A/1,c1,p1,p0,0.5\n"));
  EXPECT_EQ(parse_csv(table, "").size(), 1 + 8 * 5);

  write_study_report(scratch_.path(), registry_);
  EXPECT_THAT(scratch_.read("report.html"), HasSubstr("href=\"groups/_A_1-c0/report.html\""));
  EXPECT_THAT(scratch_.read("report.html"), Not(HasSubstr("<b>up")));
  EXPECT_TRUE(scratch_.has("groups/_A_1-c0/report.html"));

  scratch_.write("groups/g3-c0/notes.txt", "mine");
  OutputFolder(scratch_.path()).clear();
  EXPECT_FALSE(scratch_.has("study.json"));
  EXPECT_FALSE(scratch_.has("groups/g3-c1"));
  EXPECT_TRUE(scratch_.has("groups/g3-c0/notes.txt"));
}

TEST_F(StudyLearning, AStoredFolderMustLieWithinTheStudy) {
  StoredStudy stored = learn(data_).stored;
  stored.groups[0].folder = "../elsewhere";
  EXPECT_THAT(
      [&] {
        parse_study_json({"study.json", study_json(stored)});
      },
      testing::ThrowsMessage<InputError>(HasSubstr("groups[0].folder")));
}

TEST_F(StudyLearning, ThePosteriorGivesOneResultWithAnyNumberOfThreads) {
  configuration_.strategies = {"posterior"};
  configuration_.strategy_options["posterior"] = {{"effort", "0.05"}};
  data_ = data_of({.groups = 2, .agents = 4, .questions = 2});
  StudyResults serial;
  with_threads(1, [&] { serial = learn(data_); });
  const StudyResults parallel = learn(data_);
  EXPECT_EQ(study_json(serial.stored), study_json(parallel.stored));
  EXPECT_EQ(model_json(serial.models[3].stored), model_json(parallel.models[3].stored));
}

}  // namespace
}  // namespace opinfer
