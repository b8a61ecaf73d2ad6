#include "opinfer/io/study.hpp"

#include "io_support.hpp"
#include "opinfer/io/output.hpp"

namespace opinfer::io_test {
namespace {

using ::testing::IsNan;

StudyData study(const std::string& bytes, const TableOptions& options) {
  return parse_study({decode_text(bytes, "t.csv")}, options);
}

TEST(Extras, InputsAndTraitsFollowTheirAgentsInALongTable) {
  const Panel panel = table(
                          "time,agent,opinion,news,treated,party\n"
                          "0,b,NA,9,no,red\n1,b,2,0.5,yes,\n1,a,1,0.5,no,blue\n"
                          "2,a,3,-1,no,blue\n2,b,4,,yes,red\n3,a,5,7,no,\n3,b,6,7,no,red\n",
                          {.input = {"news,treated"}, .trait = {"party"}})
                          .panel;
  EXPECT_EQ(opinions(panel), "a b | 1 2, 3 4, 5 6");
  EXPECT_THAT(panel.inputs, ElementsAre("news", "treated"));
  const Trajectory& only = panel.trajectories[0];
  EXPECT_THAT(only.inputs[0],
              ElementsAre(ElementsAre(0.5, 0.5), ElementsAre(-1, IsNan()), ElementsAre(7, 7)));
  EXPECT_THAT(only.inputs[1], ElementsAre(State{0, 1}, State{0, 1}, State{0, 0}));
  EXPECT_THAT(only.traits, ElementsAre(State{0, 1}));
}

TEST(Extras, AnInputIsASignalForAllInAWideTableAndMayHaveAColumnForEachRound) {
  const Panel wide =
      table("time,a,gone,b,news\n0,1,,2,9\n1,3,,4,8\n2,5,,6,7\n", {.input = {"news"}}).panel;
  EXPECT_THAT(wide.trajectories[0].inputs[0], ElementsAre(State{9, 9}, State{8, 8}, State{7, 7}));
  const Panel rounds =
      table("id,x1,x2,x3,hint_1,hint_2,hint_3,dose\nb,2,4,6,0,0,1,5\na,1,3,5,1,0,0,0\n",
            {.opinion = {"x1,x2,x3"}, .input = {"hint", "dose"}})
          .panel;
  EXPECT_THAT(rounds.trajectories[0].inputs[0], ElementsAre(State{1, 0}, State{0, 0}, State{0, 1}));
  EXPECT_THAT(rounds.trajectories[0].inputs[1], ::testing::Each(State{0, 5}));
}

TEST(Extras, ATraitThatChangesIsRefused) {
  EXPECT_THAT(
      table_refusal("time,agent,opinion,z\n0,a,1,5\n0,b,2,5\n1,a,3,6\n1,b,3,5\n", {.trait = {"z"}}),
      AllOf(HasSubstr("line 4, column 'z'"), HasSubstr("--input")));
}

TEST(Extras, TopicsStandSideBySideWithTheSameTimes) {
  const Panel panel = table(
                          "trajectory,q,time,a,b\nx,tax,0,1,2\nx,tax,1,3,4\nx,tax,2,5,6\n"
                          "x,aid,1,7,8\nx,aid,2,9,9\ny,tax,0,1,1\ny,tax,1,2,2\n",
                          {.topic = "q"})
                          .panel;
  EXPECT_THAT(panel.topics, ElementsAre("aid", "tax"));
  EXPECT_EQ(opinions(panel), "a b | _ _, 7 8, 9 9 | 1 2, 3 4, 5 6 | _ _, _ _ | 1 1, 2 2");
  EXPECT_EQ(panel.trajectories[3].name, "y");
  EXPECT_EQ(panel.trajectories[3].topic, 1);
  EXPECT_EQ(panel.trajectories[3].topic_count, 2);
}

TEST(Answers, WordsWithoutAnOrderAreStates) {
  for (const char* bytes :
       {"time,a,b\n0,red,blue\n1,Red,green\n2,blue,NA\n",
        "time,agent,opinion\n0,a,red\n0,b,blue\n1,a,Red\n1,b,green\n2,a,blue\n"}) {
    const Panel panel = table(bytes).panel;
    EXPECT_EQ(opinions(panel), "a b | 3 1, 3 2, 1 _");
    EXPECT_EQ(panel.answers, (AnswerScale{{1, 2, 3}, {"blue", "green", "Red"}, false}));
  }
}

TEST(Answers, WordingGivesTheOrderAndFillsUnusedLevels) {
  const Panel panel =
      table("time,a,b\n0,Agree,Strongly disagree\n1,Neutral,Agree\n2,Agree,Agree\n").panel;
  EXPECT_EQ(opinions(panel), "a b | 4 1, 3 4, 4 4");
  EXPECT_THAT(panel.answers.labels,
              ElementsAre("Strongly disagree", "disagree", "Neutral", "Agree", "strongly agree"));
  EXPECT_EQ(opinions("time,a,b\n0,yes,no\n1,no,no\n2,no,yes\n"), "a b | 2 1, 1 1, 1 2");
  EXPECT_EQ(opinions("time,a,b\n0,7 - sure,1 - lost\n1,so so (4),1 - lost\n2,7 - sure,7 - sure\n"),
            "a b | 7 1, 4 1, 7 7");
}

TEST(Answers, DoubtfulWordsAskAndLevelsSettleThem) {
  const std::string unsure = "time,a,b\n0,Agree,Disagree\n1,Don't know,Agree\n2,Agree,Agree\n";
  EXPECT_THAT(table_refusal(unsure), HasSubstr("--missing='Don'\\''t know'"));
  EXPECT_EQ(opinions(unsure, {.missing = {"Don't know"}}), "a b | 2 1, _ 2, 2 2");
  EXPECT_THAT(table_refusal("time,a,b\n0,Agree,Disagree\n1,Meh,Agree\n2,Agree,Agree\n"),
              HasSubstr("--levels"));
  const std::string amounts = "time,a,b\n0,None,Some\n1,Some,Lots\n2,Some,None\n";
  EXPECT_THAT(table_refusal(amounts), HasSubstr("--levels"));
  EXPECT_EQ(opinions(amounts, {.levels = {"none=0,some,lots"}}), "a b | 0 1, 1 2, 1 0");
  EXPECT_EQ(opinions("time,a,b\n0,never,2\n1,3,always\n2,2,2\n", {.levels = {"never,2..3,always"}}),
            "a b | 1 2, 3 4, 2 2");
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,9,3\n2,2,2\n", {.levels = {"1..5"}}),
              AllOf(HasSubstr("line 3, column 'a': '9'"), HasSubstr("--missing=9")));
}

constexpr const char* kThreeGroups =
    "team,arm,task,time,agent,opinion\n"
    "g10,hot,x,0,c,1\ng10,hot,x,0,d,2\ng10,hot,x,1,c,3\ng10,hot,x,1,d,4\ng10,hot,x,2,c,5\n"
    "g3,hot,x,0,a,1\ng3,hot,x,1,a,2\ng3,hot,x,2,a,3\n"
    "g2,hot,x,0,a,1\ng2,hot,x,0,b,2\ng2,hot,x,1,a,3\ng2,hot,x,1,b,4\n"
    "g2,cold,y,0,a,5\ng2,cold,y,0,b,6\ng2,cold,y,1,a,7\ng2,cold,y,1,b,8\n";

TEST(Study, EachGroupHasItsOwnPeopleAndABadOneIsNamed) {
  const TableOptions options{.trajectory = {"task"}, .group = "team", .condition = "arm"};
  const StudyData data = study(kThreeGroups, options);
  ASSERT_EQ(data.study.groups.size(), 2);
  EXPECT_EQ(data.study.groups[0].name, "g2");
  EXPECT_EQ(opinions(data.group(0).panel), "a b | 1 2, 3 4 | 5 6, 7 8");
  EXPECT_EQ(opinions(data.group(1).panel), "c d | 1 2, 3 4, 5 _");
  EXPECT_EQ(data.group(0).panel.trajectories[1].condition, "cold");
  EXPECT_EQ(data.group(1).summary.missing_cells, 1);
  ASSERT_EQ(data.unusable.size(), 1);
  EXPECT_EQ(data.unusable[0].name, "g3");
  EXPECT_THAT(data.unusable[0].reason, HasSubstr("1 agent"));
  EXPECT_THAT(table_refusal(kThreeGroups, options), HasSubstr("3 groups"));
}

TEST(Study, AConditionHoldsForAWholeTrajectory) {
  const StudyData data = study(kThreeGroups, {.group = "team", .condition = "arm"});
  EXPECT_THAT(data.unusable[0].reason, AllOf(HasSubstr("'cold'"), HasSubstr("--trajectory")));
}

TEST(Study, FilesMayBeGroups) {
  const StudyData data = parse_study({decode_text("time,a,b\n0,1,2\n1,3,4\n2,5,6\n", "north.csv"),
                                      decode_text("time,c,d\n0,6,5\n1,4,3\n2,2,1\n", "east.csv")},
                                     {.group = "file"});
  ASSERT_EQ(data.study.groups.size(), 2);
  EXPECT_EQ(data.study.groups[0].name, "east");
  EXPECT_EQ(opinions(data.group(0).panel), "c d | 6 5, 4 3, 2 1");
}

PanelData exposed(const std::string& bytes, const std::string& log, TableOptions options = {}) {
  const Scratch scratch;
  options.exposure = scratch.path / "log.csv";
  write_file(options.exposure, log);
  return table(bytes, options);
}

TEST(Exposure, ARowHoldsForItsOwnTimeAndDirection) {
  const std::string bytes = "time,a,b,c\n10,1,2,3\n20,2,3,4\n30,3,4,5\n40,4,4,4\n";
  const std::string log = "time,source,target\n10,a,b\n10,c,b\n35,b,a\n90,a,c\n10,zed,a\n";
  const PanelData data = exposed(bytes, log);
  EXPECT_THAT(data.panel.trajectories[0].exposure,
              ElementsAre(Exposure{{}, {0, 2}, {}}, Exposure(3), Exposure{{1}, {}, {}}));
  EXPECT_THAT(codes(data.warnings),
              ElementsAre("unknown_in_exposure", "one_way_exposure", "no_exposure"));
  EXPECT_EQ(exposed(bytes, log, {.mutual = true}).panel.trajectories[0].exposure[0],
            (Exposure{{1}, {0, 2}, {1}}));
  EXPECT_THAT(exposed(bytes, "from,to\na,b\n").panel.trajectories[0].exposure,
              ElementsAre(Exposure{{}, {0}, {}}));
  EXPECT_THAT(refusal([&] { exposed(bytes, "time,source,target\n10,x,y\n"); }),
              HasSubstr("no row fits"));
  EXPECT_THAT(refusal([&] { exposed(bytes, "when,source,target\n10,a,b\n20,b,a\n"); }),
              HasSubstr("column 'when'"));
}

TEST(Exposure, ASpreadsheetErrorIsNoComment) {
  EXPECT_THAT(refusal([] {
                exposed("time,a,b\n1,1,2\n2,2,3\n3,3,5\n",
                        "time,source,target\n1,a,b\n#REF!,b,a\n");
              }),
              HasSubstr("#REF!"));
}

TEST(Exposure, FindsRoundsAndTrajectoriesByTheirNames) {
  const Panel panel = exposed("task,id,E1,E2,E3\nx,a,1,2,3\nx,b,2,3,4\ny,a,5,6,7\ny,b,6,7,9\n",
                              "task,round,source,target\nx,1,a,b\ny,2,b,a\n",
                              {.opinion = {"E1,E2,E3"}, .trajectory = {"task"}})
                          .panel;
  EXPECT_THAT(panel.trajectories[0].exposure, ElementsAre(Exposure{{}, {0}}, Exposure(2)));
  EXPECT_THAT(panel.trajectories[1].exposure, ElementsAre(Exposure(2), Exposure{{1}, {}}));
}

TEST(Extras, WhatIsWrittenComesBack) {
  Random random(5);
  for (int round = 0; round < 40; ++round) {
    Panel panel{.agents = {"a", "b", "c"}};
    if (random.chance(0.5)) panel.inputs = {"news, local", "dose"};
    if (random.chance(0.5)) panel.traits = {"age"};
    if (random.chance(0.5)) panel.topics = {"aid", "tax"};
    if (random.chance(0.5)) panel.answers = {{-1, 0, 1}, {"red", "None", "a, b=2"}, round % 2 == 0};
    const auto draw = [&] {
      return State{random.below(3) - 1.0, random.below(3) - 1.0, random.below(3) - 1.0};
    };
    const int topics = std::max<int>(1, panel.topics.size());
    for (int k = 0; k < 2 * topics; ++k) {
      Trajectory& one = panel.trajectories.emplace_back();
      one.topic = k % topics;
      one.states = {draw(), draw(), draw(), draw()};
      for (std::size_t u = 0; u < panel.inputs.size(); ++u) {
        one.inputs.push_back({draw(), draw(), draw(), draw()});
      }
      if (!panel.traits.empty()) one.traits = {draw()};
    }
    SCOPED_TRACE(panel_csv(panel));
    const Panel read = table(panel_csv(panel), panel_csv_options(panel)).panel;
    ASSERT_EQ(opinions(read), opinions(panel));
    ASSERT_EQ(read.answers, panel.answers);
    ASSERT_EQ(read.topics, panel.topics);
    for (std::size_t k = 0; k < panel.trajectories.size(); ++k) {
      ASSERT_EQ(read.trajectories[k].inputs, panel.trajectories[k].inputs);
      ASSERT_EQ(read.trajectories[k].traits, panel.trajectories[k].traits);
    }
  }
}

TEST(InMemory, ColumnsAreReadAsAFileIs) {
  using Numbers = std::vector<double>;
  DataTable frame{"frame",
                  {{.name = "date", .values = Numbers{0, 0, 1, 1, 2, 2}, .dates = true},
                   {"agent", Numbers{7, 8, 7, 8, 7, 8}, {{7, "ann"}, {8, "bob"}}},
                   {"opinion", Numbers{1.234, 0.1 + 0.2, 3, kMissing, 1e30, 6}}}};
  const Panel panel = panel_from({frame}).panel;
  EXPECT_EQ(opinions(panel), "ann bob | 1.234 0.30000000000000004, 3 _, 1e+30 6");
  EXPECT_EQ(panel.trajectories[0].times[1], "1970-01-02");

  frame.columns[2] = {
      "opinion", Numbers{1, 2, 2, 9, 1, 1}, {{1, "lo"}, {2, "mid"}, {3, "hi"}, {9, "Refused"}}};
  EXPECT_THAT(codes(panel_from({frame}).warnings), ElementsAre("suspicious_codes"));
  EXPECT_EQ(panel_from({frame}, {.missing = {"Refused"}}).panel.answers,
            (AnswerScale{{1, 2, 3}, {"lo", "mid", "hi"}}));
  frame.columns[2].values = Numbers{1};
  EXPECT_THAT(refusal([&] { panel_from({frame}); }), HasSubstr("one length"));
}

}  // namespace
}  // namespace opinfer::io_test
