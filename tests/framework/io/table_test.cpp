#include "io_support.hpp"
#include "opinfer/io/output.hpp"

namespace opinfer::io_test {
namespace {

constexpr const char* kClean = "a0 a1 | 0.5 -1, 0.25 2, 0.125 3";

struct Spelling {
  const char* what;
  const char* bytes;
  TableOptions options;
};

void expect_clean(const std::vector<Spelling>& spellings) {
  for (const Spelling& spelling : spellings) {
    std::string read;
    const std::string message = refusal([&] { read = opinions(spelling.bytes, spelling.options); });
    EXPECT_EQ(read, kClean) << spelling.what << ": " << message;
  }
}

TEST(Table, EveryDialectGivesTheSamePanel) {
  expect_clean({
      {"plain", "time,a0,a1\n0,0.5,-1\n1,0.25,2\n2,0.125,3\n"},
      {"old Mac", "time,a0,a1\r0,0.5,-1\r1,0.25,2\r2,0.125,3"},
      {"decimal commas", "time;a0;a1\r\n0;0,5;-1\r\n1;0,25;2\r\n2;0,125;3\r\n"},
      {"quoted commas", "time,a0,a1\n0,\"0,5\",-1\n1,\"0,25\",2\n2,\"0,125\",3\n"},
      {"tabs", "Time\ta0\ta1\n0\t0.5\t\u22121\n1\t2.5e-1\t+2\n2\t.125\t3.\n"},
      {"aligned", " time   a0  a1\n    0  0,5  -1\n    1 0,25   2\n 2\t0,125  3 \n"},
      {"padded", "time , a0 , a1\n0, 0.5, -1,\n\n1, \"0.25\" , 2,\n2, 0.125, 3,\n,,,\n"},
      {"Excel's hint", "sep=;\ntime;a0;a1\n0;0.5;-1\n1;0.25;2\n2;0.125;3\n"},
      {"titles",
       "My study,,\nDate,2024-01-01,\n,,\ntime,a0,a1\n0,0.5,-1\n# a, "
       "\"b\n1,0.25,2\n2,0.125,3\nSource: us\n"},
      {"title as wide", "My new study\ntime a0 a1\n0 0.5 -1\n1 0.25 2\n2 0.125 3\n"},
      {"Markdown",
       "```\n| time | a0 | a1 |\n|---|---|---|\n| 0 | 0.5 | -1 |\n| 1 | 0.25 | 2 |\n| 2 | 0.125 | "
       "3 |\n```\n"},
      {"pandas", ",time,a0,a1\n0,0,0.5,-1\n5,1,0.25,2\n9,2,0.125,3\n"},
      {"pandas twice", ",Unnamed: 0,a0,a1\n0,0,0.5,-1\n1,1,0.25,2\n2,2,0.125,3\n"},
      {"index as time", ",a0,a1\n2,0.125,3\n0,0.5,-1\n1,0.25,2\n"},
      {"R", "\"time\" \"a0\" \"a1\"\n\"1\" 0 0.5 -1\n\"2\" 1 0.25 2\n\"3\" 2 0.125 3\n"},
      {"NumPy", "# time a0 a1\n0.0e+00 5e-1 -1\n1.0e+00 0.25 2\n2.0e+00 0.125 3\n"},
      {"other order", "time,a1,a0\n0,-1,0.5\n1,2,0.25\n2,3,0.125\n"},
      {"no time", "a0,a1\n0.5,-1\n0.25,2\n0.125,3\n"},
      {"no header", "0,5;-1\n0,25;2\n0,125;3\n"},
      {"no header, but times", "0,0.5,-1\n1,0.25,2\n2,0.125,3\n"},
      {"time last", "a0,a1,Date\n0.5,-1,2024-01-01\n0.25,2,2024-01-02\n0.125,3,2024-01-03\n"},
      {"remarks", "time,a0,a1,note\n0,0.5,-1,x\n1,0.25,2,\n2,0.125,3,y\n"},
      {"ignored", "time,a0,a1,mean\n0,0.5,-1,7\n1,0.25,2,7\n2,0.125,3,7\n", {.ignore = {"MEAN"}}},
      {"header by line", "time,x,y\ntime,a0,a1\n0,0.5,-1\n1,0.25,2\n2,0.125,3\n", {.header = "2"}},
  });
}

TEST(Table, EveryLayoutGivesTheSamePanel) {
  expect_clean({
      {"long", "time,agent,opinion\n2,a1,3\n0,a0,0.5\n1,a1,2\n0,a1,-1\n2,a0,0.125\n1,a0,0.25\n"},
      {"long, named",
       "W,Who,X,y\n0,a0,0.5,9\n0,a1,-1,9\n1,a0,0.25,9\n1,a1,2,9\n2,a0,0.125,9\n2,a1,3,9\n",
       {.time = "w", .agent = "who", .opinion = {"x"}}},
      {"long, by position",
       "a0,0,0.5\na1,0,-1\na0,1,0.25\na1,1,2\na0,2,0.125\na1,2,3\n",
       {.time = "2", .agent = "1", .opinion = {"3"}}},
      {"rounds",
       "who,age,r1,r2,r3\na1,30,-1,2,3\na0,40,0.5,0.25,0.125\n",
       {.agent = "who", .opinion = {"r1,r2,r3"}}},
      {"transposed", "time,0,1,2\na0,0.5,0.25,0.125\na1,-1,2,3\n", {.transpose = true}},
      {"transposed, unordered",
       ",wave 10,wave 9,wave 11\na0,0.25,0.5,0.125\na1,2,-1,3\n",
       {.transpose = true}},
      {"transposed, years",
       "land,2001,2002,2003\na0,0.5,0.25,0.125\na1,-1,2,3\n",
       {.transpose = true}},
      {"transposed, names only", "a0,0.5,0.25,0.125\na1,-1,2,3\n", {.transpose = true}},
      {"transposed, bare", "0.5 0.25 0.125\n-1 2 3\n", {.transpose = true}},
  });
}

TEST(Table, ReadsMissingCellsAndSaysWhatItRead) {
  const PanelData data =
      table("time,a,b,c\n0,1,NA,\n1,-99,2,\n2,3,4,n/a\n5,5,6,\n6,.,7,\n", {.missing = {"-99"}});
  EXPECT_EQ(opinions(data.panel), "a b | 1 _, _ 2, 3 4, _ _, _ _, 5 6, _ 7");
  EXPECT_EQ(describe(data.summary),
            "2 agents, 3 steps, 1 trajectory, 3 missing cells, 1 gap at time 3..4 (wide, "
            "comma-separated, UTF-8)");
  EXPECT_THAT(codes(data.warnings), ElementsAre("silent_agents", "time_gap"));
}

TEST(Table, KeepsAnAgentWhoHasRowsButNoAnswer) {
  const PanelData data = table("id,r1,r2,r3\na,1,2,3\nb,NA,NA,NA\nc,4,5,7\n",
                               {.agent = "id", .opinion = {"r1", "r2", "r3"}});
  EXPECT_EQ(opinions(data.panel), "a b c | 1 _ 4, 2 _ 5, 3 _ 7");
  EXPECT_THAT(codes(data.warnings), ElementsAre("silent_agents"));
}

TEST(Table, ARowOfBareDelimitersIsAGapWhereRowsAreTheTimes) {
  EXPECT_EQ(opinions("a,b\n.1,2\n.3,4\n,\n.5,6\n\n.7,8\n"),
            "a b | 0.1 2, 0.3 4, _ _, 0.5 6, 0.7 8");
}

TEST(Table, HashtagsAreAgentsAndNotComments) {
  EXPECT_EQ(opinions("agent,time,opinion\n# note\n#b,0,1\nc,0,2\n#b,1,3\nc,1,4\n#b,2,5\n"),
            "#b c | 1 2, 3 4, 5 _");
}

TEST(Table, KeepsTrajectoriesOfUnequalLengthApart) {
  const PanelData data =
      table("g,task,time,a,b\n1,y,5,7,8\n1,x,0,1,2\n1,x,1,3,4\n1,y,6,9,9\n1,x,2,5,6\n",
            {.trajectory = {"g,task"}});
  EXPECT_EQ(opinions(data.panel), "a b | 1 2, 3 4, 5 6 | 7 8, 9 9");
  EXPECT_EQ(data.panel.trajectories[1].name, "1/y");
}

TEST(Table, FilesAreTrajectoriesUnlessEachHoldsOneTime) {
  const auto read = [](const std::vector<std::string>& contents) {
    std::vector<Text> texts;
    texts.reserve(contents.size());
    for (const std::string& content : contents)
      texts.push_back(decode_text(content, std::to_string(texts.size())));
    return opinions(parse_panel(texts).panel);
  };
  EXPECT_EQ(read({"time,a,b\n0,1,2\n1,3,4\n", "time;c;a\n0;5;6\n1;7;8\n"}),
            "a b c | 1 2 _, 3 4 _ | 6 _ 5, 8 _ 7");
  EXPECT_EQ(read({"time,a,b\n1,3,4\n", "time,a,b\n0,1,2\n", "time,a,b\n2,5,6\n"}),
            "a b | 1 2, 3 4, 5 6");
}

TEST(Table, FiltersRows) {
  const std::string bytes =
      "g,time,a,b\n1,2023-12-31,0,0\n1,2024-01-01,1,2\n1.0,2024-01-02,3,4\n2,2024-01-03,5,6\n3,"
      "2024-01-04,7,8\n";
  for (const std::vector<std::string>& where :
       std::vector<std::vector<std::string>>{{"time=2024-01-01..2024-01-03", "g=..9"},
                                             {"G=1", "g=2", "time=2024.."},
                                             {"g!=3", "time=2024-01..2024-01"}}) {
    EXPECT_EQ(opinions(bytes, {.where = where}), "a b | 1 2, 3 4, 5 6") << where[0];
  }
  EXPECT_THAT(table_refusal(bytes, {.where = {"g=7"}}),
              AllOf(HasSubstr("no row"), HasSubstr("'3'")));
}

TEST(Table, SettlesRepeatsOnlyAsAsked) {
  const std::string bytes = "time,a,b\n0,1,2\n1,3,4\n1,4,\n1,8,\n2,5,6\n";
  EXPECT_THAT(table_refusal(bytes), AllOf(HasSubstr("line 4"), HasSubstr("'a'"),
                                          HasSubstr("--duplicates"), HasSubstr("--trajectory")));
  EXPECT_EQ(opinions(bytes, {.duplicates = "first"}), "a b | 1 2, 3 4, 5 6");
  EXPECT_EQ(opinions(bytes, {.duplicates = "last"}), "a b | 1 2, 8 4, 5 6");
  EXPECT_EQ(opinions(bytes, {.duplicates = "mean"}), "a b | 1 2, 5 4, 5 6");
}

TEST(Table, DoubtNamesTheFlagThatSettlesIt) {
  EXPECT_THAT(table_refusal("agent,0,1,2\nann,1,2,3\nbob,4,5,6\n"), HasSubstr("--transpose"));
  EXPECT_THAT(table_refusal("time,0,1,2\na0,1,2,3\na1,4,5,6\n"), HasSubstr("--transpose"));
  EXPECT_THAT(table_refusal("ann,.1,2,3\nbob,.4,5,6\n"), HasSubstr("--transpose"));
  EXPECT_THAT(table_refusal("term,who,x\n0,a,1\n0,b,2\n1,a,3\n1,b,4\n"), HasSubstr("--agent"));
  EXPECT_THAT(table_refusal("0,1,2\n.5,.2,.3\n.4,.3,.3\n.3,.3,.3\n"), HasSubstr("--header"));
  EXPECT_THAT(table_refusal("code,session,x\n7,1,.5\n7,2,.6\n8,1,.7\n8,2,.9\n"),
              HasSubstr("--agent"));
  EXPECT_THAT(table_refusal("id,2001,2002,2003\n1,1,2,3\n2,5,4,3\n3,9,7,5\n"),
              HasSubstr("--transpose"));
  EXPECT_THAT(table_refusal("Runde,Nr,Wert\n1,1,1\n1,2,5\n2,1,2\n2,2,4\n3,1,2.5\n3,2,3.5\n"),
              HasSubstr("--agent"));
  const std::string thousands = "time;a;b\n0;1,234;2\n1;3;4\n2;5;6\n";
  EXPECT_THAT(table_refusal(thousands), AllOf(HasSubstr("1,234"), HasSubstr("--decimal")));
  EXPECT_EQ(opinions(thousands, {.decimal = "point"}), "a b | 1234 2, 3 4, 5 6");
  EXPECT_EQ(opinions(thousands, {.decimal = "comma"}), "a b | 1.234 2, 3 4, 5 6");
}

TEST(Table, BadDataIsRefusedWithItsPlace) {
  EXPECT_THAT(table_refusal(" \n"), HasSubstr("empty"));
  EXPECT_THAT(table_refusal("a,b\n1,5\n2,4\n#DIV/0!,3.5\n2.7,3.2\n"),
              HasSubstr("line 4, column 'a'"));
  EXPECT_THAT(table_refusal("time,a,b\n0,0,9,0,1\n1,0,7,0,3\n2,0,6,0,4\n"),
              HasSubstr("line 2: has 5 cells"));
  EXPECT_THAT(table_refusal("time,a,b\n"), HasSubstr("no rows"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,2,3\n"), HasSubstr("too few steps"));
  EXPECT_THAT(table_refusal("time,a\n0,1\n1,2\n2,3\n"), HasSubstr("1 agent"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,1,2\n2,1,2\n"), HasSubstr("constant"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,-Inf,2\n2,1,2\n"),
              HasSubstr("line 3, column 'a': '-Inf' is infinite"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,1e999,2\n2,1,2\n"), HasSubstr("infinite"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,2,3x\n2,1,2\n"),
              HasSubstr("line 3, column 'b': '3x'"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,2,3\n2,1\n"), HasSubstr("line 4: has 2 cells"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,\"2,3\n2,1,2\n"), HasSubstr("line 3: a quote"));
  EXPECT_THAT(table_refusal("time,a,a\n0,1,2\n1,2,3\n2,1,2\n"), HasSubstr("both called 'a'"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n", {.time = "tiem"}),
              HasSubstr("did you mean 'time'"));
}

TEST(Table, LimitsRefuseBeforeThePanelIsMade) {
  std::string crowd = "time,agent,opinion\n";
  for (int k = 0; k < 10'000; ++k) crowd += std::to_string(k) + ",a" + std::to_string(k) + ",1\n";
  EXPECT_THAT(table_refusal(crowd), HasSubstr("50000000 opinions"));
  for (int k = 0; k <= 10'000; ++k) crowd += "0,b" + std::to_string(k) + ",1\n";
  EXPECT_THAT(table_refusal(crowd), HasSubstr("20000 agents"));
  EXPECT_THAT(table_refusal("time,a,b\n0,1,2\n1,2,3\n1e15,1,2\n"),
              HasSubstr("line 4: the time '1e15'"));
}

Panel in_order_of(const std::vector<std::string>& agents, Panel panel) {
  for (Trajectory& trajectory : panel.trajectories) {
    for (State& state : trajectory.states) {
      const State before = state;
      for (int i = 0; i < panel.size(); ++i) {
        state.at(std::ranges::find(agents, panel.agents[i]) - agents.begin()) = before[i];
      }
    }
  }
  panel.agents = agents;
  return panel;
}

TEST(Table, WhatIsWrittenComesBack) {
  Random random(2);
  for (int round = 0; round < 500; ++round) {
    Panel panel{.agents = awkward_names(2 + random.below(4), random)};
    for (int k = random.below(3); k >= 0; --k) {
      std::vector<State>& states = panel.trajectories.emplace_back().states;
      states.resize(4 + random.below(4), State(panel.size()));
      for (std::size_t t = 0; t < states.size(); ++t) {
        const bool may_miss = t >= 3 && t + 1 < states.size();
        for (double& x : states[t])
          x = may_miss && random.chance(0.5) ? kMissing : any_number(random);
      }
    }
    const Panel read = table(panel_csv(panel)).panel;
    ASSERT_EQ(opinions(in_order_of(panel.agents, read)), opinions(panel)) << panel_csv(panel);
  }
}

TEST(Table, ReadsALoneState) {
  const Scratch scratch;
  const auto state = [&](const std::string& bytes) {
    write_file(scratch.path / "x.csv", bytes);
    return read_state(scratch.path / "x.csv", {"ann", "bob"});
  };
  for (const char* bytes :
       {"bob,ann\n2,1\n", "time,ann,bob\n0,5,5\n1,1,2\n", "agent,opinion\nbob,2\nann,1\n"}) {
    EXPECT_THAT(state(bytes), ElementsAre(1, 2)) << bytes;
  }
  EXPECT_THAT(refusal([&] { state("ann,bop\n1,2\n"); }), HasSubstr("did you mean 'bob'"));
  EXPECT_THAT(refusal([&] { state("1,2\n"); }), HasSubstr("no header"));
  EXPECT_THAT(read_state(scratch.path / "x.csv", {"a0", "a1"}), ElementsAre(1, 2));
}

TEST(Table, EveryKeySetsItsOwnField) {
  TableOptions options;
  for (const TableKey& key : table_keys()) {
    std::string value = key.choices.empty() ? "3" : key.choices.back();
    if (key.kind == TableKey::Kind::kFlag) value = "true";
    if (key.name == "where") value = "a=1";
    EXPECT_THAT(table_option(options, key.name), IsEmpty()) << key.name;
    set_table_option(options, key.name, value);
    EXPECT_THAT(table_option(options, key.name), ElementsAre(value));
  }
  EXPECT_THAT(refusal([&] { set_table_option(options, "decimal", "dot"); }), HasSubstr("'point'"));
}

}  // namespace
}  // namespace opinfer::io_test
