// Tables in the shapes of public files, which are easily misread.
#include "io_support.hpp"

namespace opinfer::io_test {
namespace {

using ::testing::StartsWith;

PanelData saved(const std::vector<std::string>& names, const TableOptions& options = {}) {
  std::vector<std::filesystem::path> files;
  files.reserve(names.size());
  for (const std::string& name : names)
    files.emplace_back(test::in_source("tests/framework/io/cases/tables/") + name);
  return read_panel(files, options);
}

// "agents x times x trajectories"
std::string shape(const PanelData& data) {
  return std::to_string(data.panel.size()) + " x " +
         std::to_string(data.panel.trajectories[0].states.size()) + " x " +
         std::to_string(data.panel.trajectories.size());
}

// The flags that a refusal prints, and the shape that they give.
template <typename Read>
std::string hint(const Read& read) {
  try {
    return "(accepted as " + shape(read(TableOptions{})) + ")";
  } catch (const LayoutDoubt& doubt) {
    const std::string flags = table_flags(doubt.likely());
    EXPECT_THAT(doubt.what(), HasSubstr(flags));
    return flags + ": " + shape(read(doubt.likely()));
  }
}

std::string hint_for_file(const std::string& name) {
  return hint([&](const TableOptions& options) { return saved({name}, options); });
}

std::string hint_for(const std::string& bytes) {
  return hint([&](const TableOptions& options) { return table(bytes, options); });
}

TEST(Doubts, IdentifiersTraitsAndRoundsAreNoAgents) {
  EXPECT_EQ(hint_for_file("panel_pid.csv"),
            "--agent pid --opinion trust_w1,trust_w2,trust_w3,trust_w4: 12 x 4 x 1");
  EXPECT_EQ(hint_for_file("three_header_rows.csv"),
            "--agent ResponseId --opinion Q1,Q2,Q3,Q4: 6 x 4 x 1");
  EXPECT_EQ(hint_for("lfdn,x1,x2,x3\n9041,1,2,3\n1877,2,2,4\n5230,5,4,4\n7712,3,3,1\n"),
            "--agent lfdn --transpose: 4 x 3 x 1");
  EXPECT_EQ(hint_for("who,income,att_t1,att_t2,att_t3\nu,9.5,1,2,3\nv,7.5,2,2,4\n"),
            "--agent who --opinion att_t1,att_t2,att_t3: 2 x 3 x 1");
  EXPECT_EQ(hint_for("pre,mid,post\n1,2,3\n5,2,4\n2,4,4\n7,1,1\n"),
            "--agent none --transpose: 4 x 3 x 1");
  EXPECT_EQ(hint_for("time,a,b,mean\n0,1,3,2\n1,2,2,2\n2,3,2,2.5\n"), "--ignore mean: 2 x 3 x 1");
}

TEST(Doubts, NoReadingIsCalledLikelyWhereSeveralAre) {
  for (const char* bytes :
       {"pid,a_w1,a_w2,a_w3,b_w1,b_w2,b_w3\n7,1,2,3,4,5,6\n9,2,3,4,5,6,7\n",
        "gameId,guess_1,guess_2,guess_3\nx,1,2,3\nx,2,3,4\ny,3,4,5\ny,4,4,4\n"}) {
    EXPECT_THAT(refusal([&] { hint_for(bytes); }), HasSubstr("--opinion")) << bytes;
  }
}

TEST(Doubts, PlainAgentsRaiseNone) {
  for (const char* header : {"time,David,Astrid,Sid", "turn,opinion_1,opinion_2,opinion_3",
                             "time,w1,w2,w3", "time,r_t1,r_t2,r_t3"}) {
    EXPECT_EQ(hint_for(header + std::string("\n0,1,5,2\n1,2,4,2\n2,3,3,3\n")),
              "(accepted as 3 x 3 x 1)");
  }
}

TEST(Doubts, ALongTableIsNotReadAsWide) {
  EXPECT_EQ(hint_for_file("long_unusual_names.csv"),
            "--time parliament --agent member_no --opinion dim1: 5 x 6 x 1");
  std::string ragged = "x,abg,wp\n";
  for (int k = 0; k < 20; ++k) {
    if (k % 7 == 3) continue;
    ragged += std::to_string(k * k / 400.0) + "," + std::to_string(500 + 13 * (k / 5)) + "," +
              std::to_string(k % 5) + "\n";
  }
  EXPECT_EQ(hint_for(ragged), "--time wp --agent abg --opinion x: 4 x 5 x 1");
}

TEST(Doubts, SmoothRowsAreAgents) {
  EXPECT_EQ(hint_for_file("agents_as_rows.csv"), "--transpose: 5 x 100 x 1");
}

TEST(Doubts, EventsAreGatheredByPeriodOrCarriedForward) {
  EXPECT_EQ(hint_for_file("event_log.csv"), "--time-step minute: 4 x 8 x 1");
  EXPECT_EQ(saved({"event_log.csv"}, {.time_step = "minute"}).summary.missing_cells, 0);
  EXPECT_THAT(refusal([] { saved({"event_log.csv"}, {.time_step = "next"}); }),
              HasSubstr("--carry-forward"));
  const std::string log = "time,agent,opinion\n70,a,3\n5,a,1\n31,b,2\n99,b,4\n65,a,9\n130,b,5\n";
  EXPECT_EQ(opinions(log, {.duplicates = "last", .time_step = "60"}), "a b | 1 2, 3 4, _ 5");
  EXPECT_EQ(opinions(log, {.time_step = "next", .carry_forward = true}),
            "a b | 1 _, 1 2, 9 2, 3 2, 3 4, 3 5");
}

TEST(Cases, NetLogoTablesAndLists) {
  const PanelData columns = saved({"behaviorspace_table.csv"});
  const PanelData lists = saved({"behaviorspace_list.csv"});
  EXPECT_EQ(shape(columns), "4 x 7 x 2");
  EXPECT_EQ(lists.panel.trajectories[1].states, columns.panel.trajectories[1].states);
  EXPECT_EQ(opinions("Step,n,views\n0,2,\"[1, 2]\"\n1,2,\"[3, 4]\"\n2,2,\"[5, nan]\"\n"),
            "a0 a1 | 1 2, 3 4, 5 _");
  EXPECT_THAT(table_refusal("[run number],[step],[view] of turtles\n1,0,[1 2]\n1,1,[3 4]\n"),
              HasSubstr("random order"));
}

TEST(Cases, FilesOfOneTimeAreOneSeries) {
  const PanelData waves = saved({"wave_2.csv", "wave_0.csv", "wave_1.csv", "wave_3.csv"});
  const PanelData steps =
      saved({"step_0.txt", "step_1.txt", "step_2.txt", "step_3.txt"}, {.transpose = true});
  EXPECT_EQ(shape(waves), "5 x 4 x 1");
  EXPECT_EQ(waves.panel.trajectories[0].states[0][0], 0.482212);
  EXPECT_EQ(opinions(steps.panel), opinions(waves.panel));
}

TEST(Cases, RowsWithoutNamesAreNumberedAndSaidToBe) {
  for (const char* agent : {"", "none"}) {
    const PanelData data = saved(
        {"no_agent_column.csv"},
        {.agent = agent, .opinion = {"guess_1,guess_2,guess_3,guess_4"}, .trajectory = {"gameId"}});
    EXPECT_EQ(shape(data), "5 x 4 x 3");
    EXPECT_THAT(codes(data.warnings), ElementsAre("assumed_agent"));
  }
}

TEST(Cases, LikertWordsAreAnOrderedScale) {
  const PanelData data = saved({"likert_text.csv"});
  EXPECT_EQ(shape(data), "5 x 5 x 1");
  EXPECT_THAT(opinions(data.panel), StartsWith("p0 p1 p2 p3 p4 | 3 5 1"));
  EXPECT_TRUE(data.panel.answers.ordered);
}

TEST(Cases, SurveyExportsHaveSeveralHeaderRows) {
  const PanelData monkey =
      saved({"two_header_rows.csv"},
            {.agent = "RespondentID", .opinion = {"Before,After one,After two,After three"}});
  const PanelData by_wording =
      saved({"three_header_rows.csv"},
            {.agent = "Response ID", .opinion = {"Your first view", "Q2,Q3,Q4"}});
  EXPECT_EQ(shape(monkey), "6 x 4 x 1");
  EXPECT_EQ(by_wording.panel.trajectories[0].states, monkey.panel.trajectories[0].states);
  EXPECT_EQ(shape(saved({"two_header_rows.csv"},
                        {.agent = "1", .opinion = {"How far do you agree?,4,5,6"}})),
            "6 x 4 x 1");
}

TEST(Cases, OneNameInTwoUnicodeFormsIsOneAgent) {
  EXPECT_EQ(opinions("time,agent,opinion\n0,Zo\u00EB,1\n0,b,2\n1,Zoe\u0308,3\n1,b,4\n2,b,5\n"),
            "b Zo\u00EB | 2 1, 4 3, 5 _");
}

TEST(Suspects, CodesAndOutliersAreNamedWithTheirCell) {
  const std::vector<Warning> coded = saved({"missing_codes.csv"}).warnings;
  ASSERT_THAT(codes(coded), ElementsAre("suspicious_codes"));
  EXPECT_THAT(coded[0].message,
              AllOf(HasSubstr("--missing=-9,98,99"), HasSubstr("line 5, column 'pb'")));
  EXPECT_THAT(saved({"missing_codes.csv"}, {.missing = {"-9,98,99"}}).warnings, IsEmpty());
  const std::vector<Warning> far = saved({"outlier_mid.csv"}).warnings;
  ASSERT_THAT(codes(far), ElementsAre("outlier"));
  EXPECT_THAT(far[0].message, AllOf(HasSubstr("9000000000"), HasSubstr(", column '")));
}

TEST(Suspects, TheEndsOfAScaleAreNoCodes) {
  Random random(3);
  for (const auto& [low, high] : {std::pair(-3, 3), {-5, 5}, {1, 9}, {0, 10}, {0, 100}, {-1, 1}}) {
    Panel panel{.agents = {"a", "b", "c"}, .trajectories = {{}}};
    panel.trajectories[0].states.assign(40, State(3));
    for (State& state : panel.trajectories[0].states) {
      for (double& x : state) x = low + random.below(high - low + 1);
    }
    EXPECT_THAT(table(panel_csv(panel)).warnings, IsEmpty()) << low << ".." << high;
  }
}

}  // namespace
}  // namespace opinfer::io_test
