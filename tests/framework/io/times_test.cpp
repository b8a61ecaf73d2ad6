#include "io_support.hpp"
#include "opinfer/core/gaps.hpp"

namespace opinfer::io_test {
namespace {

// The first agent's opinion is the number of its row.
std::string table_with_times(const std::vector<std::string>& times) {
  std::string bytes = "time;a;b\n";
  for (std::size_t row = 0; row < times.size(); ++row)
    bytes += times[row] + ";" + std::to_string(row) + ";0\n";
  return bytes;
}

// The rows in the order of time, with the label of each time in a gap.
std::string course(const std::vector<std::string>& times, const TableOptions& options = {}) {
  const Trajectory trajectory = table(table_with_times(times), options).panel.trajectories[0];
  std::string text;
  for (std::size_t t = 0; t < trajectory.states.size(); ++t) {
    const double row = trajectory.states[t][0];
    text += is_missing(row) ? "[" + trajectory.times[t] + "]" : number_text(row);
  }
  return text;
}

TEST(Times, NumbersAndLabelsComeInAnyOrderAndKeepTheirGaps) {
  EXPECT_EQ(course({"2010", "2004", "2002", "2000", "2008"}), "321[2006]40");
  EXPECT_EQ(course({"0,1", "0,2", "0,30000000000000004", "0,5"}), "012[0.4]3");
  EXPECT_EQ(course({"0", "0.333", "0.667", "1"}), "0123");
  EXPECT_EQ(course({"wave 10", "Wave 9", "wave 8", "wave 12"}), "210[wave 11]3");
  EXPECT_EQ(course({"t0", "t-2", "t-1", "t+1"}), "1203");
  EXPECT_EQ(course({"w-2", "w-1", "w-3"}), "102");
  EXPECT_EQ(course({"3rd round", "1st round", "2nd round"}), "120");
}

TEST(Times, CalendarStepsAreEven) {
  EXPECT_EQ(course({"2024-01-31", "2024-02-29", "2024-03-31", "2024-05-31"}), "012[2024-04]3");
  EXPECT_EQ(course({"2019-07-01", "2020-07-01", "2021-07-01", "2023-07-01"}), "012[2022-07]3");
  EXPECT_EQ(course({"2024/02/28", "1 Mar 2024", "Feb 29, 2024", "2024-03-03T00:00:00Z"}),
            "021[2024-03-02]3");
  EXPECT_EQ(course({"2023Q3", "Q4 2023", "2024-Q1", "2024Q3"}), "012[2024Q2]3");
  EXPECT_EQ(course({"Nov-23", "Dec-23", "Jan-24"}), "012");
  EXPECT_EQ(course({"2020-W52", "2020-W53", "2021-W01"}), "012");
  EXPECT_EQ(course({"20240130", "20240131", "20240201"}), "012");
  EXPECT_EQ(course({"202411", "202412", "202501"}), "012");
  EXPECT_EQ(course({"1:00 pm", "11:00 am", "12:00 pm"}), "120");
  EXPECT_EQ(course({"2024-03-31 01:00+01:00", "2024-03-31 03:00+02:00", "2024-03-31 04:00+02:00"}),
            "012");
}

TEST(Times, DayAgainstMonthIsNeverGuessed) {
  const std::vector<std::string> doubtful = {"01/01/2024", "02/01/2024", "03/01/2024",
                                             "05/01/2024"};
  EXPECT_THAT(table_refusal(table_with_times(doubtful)),
              AllOf(HasSubstr("line 3"), HasSubstr("--date-order")));
  EXPECT_EQ(course(doubtful, {.date_order = "dmy"}), "012[2024-01-04]3");
  EXPECT_EQ(course(doubtful, {.date_order = "mdy"}), "012[2024-04]3");
  EXPECT_EQ(course({"1/2/24", "1/1/24", "12/31/23"}), "210");
  EXPECT_EQ(course({"01.02.2024", "02.02.2024", "03.02.2024"}), "012");
}

TEST(Times, UnevenTimesNeedAStep) {
  const std::vector<std::string> visits = {"2024-01-05", "2024-02-20", "2024-03-02", "2024-05-11"};
  EXPECT_THAT(table_refusal(table_with_times(visits)), HasSubstr("--time-step"));
  EXPECT_EQ(course(visits, {.time_step = "month"}), "012[2024-04]3");
  EXPECT_EQ(course(visits, {.time_step = "next"}), "0123");
  EXPECT_EQ(
      course({"2024-01-01", "2024-01-09", "2024-01-14", "2024-01-29"}, {.time_step = "1 week"}),
      "012[2024-01-21]3");
}

TEST(Times, WavesMayBeAnyNumberOfStepsApart) {
  EXPECT_EQ(course({"0", "2", "5"}, {.time_step = "1"}), "0[1]1[3][4]2");
  EXPECT_THAT(table_refusal(table_with_times({"0", "40", "90"}), {.time_step = "1"}),
              HasSubstr("no agent answers twice with at most 32 times in between"));
}

TEST(Times, AFarDateIsNamedAndItsGapTakesNoRoom) {
  const PanelData data =
      table(table_with_times({"2024-03-01", "2024-03-02", "2204-03-04", "2024-03-03"}));
  EXPECT_THAT(data.warnings.at(0).message,
              HasSubstr("line 4: the time '2204-03-04' lies 65744 steps after '2024-03-03'"));
  EXPECT_THAT(data.summary.gaps, ElementsAre(Gap{"", "2024-03-04", "2204-03-03", 65743}));
  EXPECT_EQ(data.panel.trajectories[0].states.size(), 4 + kLongestGap + 1);
  EXPECT_EQ(opinions(panel_csv(data.panel), {.time_step = "day"}).substr(0, 20),
            "a b | 0 0, 1 0, 3 0,");
  EXPECT_THAT(table(table_with_times({"24", "2025", "2026", "2027"})).warnings.at(0).message,
              HasSubstr("line 2: the time '24' lies 2001 steps before '2025'"));
}

TEST(Times, WordsFollowTheFileOrTheGivenOrder) {
  const std::vector<std::string> words = {"mid", "pre", "post"};
  EXPECT_THAT(codes(table(table_with_times(words)).warnings), ElementsAre("assumed_time_order"));
  EXPECT_EQ(course(words), "012");
  EXPECT_EQ(course(words, {.time_order = {"pre,mid,post"}}), "102");
  EXPECT_THAT(table_refusal("time,agent,opinion\npre,a,1\npost,a,2\npost,b,3\npre,b,4\n"),
              HasSubstr("--time-order"));
  EXPECT_THAT(table_refusal(table_with_times({"1", "2", "3", "Total"})),
              HasSubstr("line 5: the time 'Total'"));
}

}  // namespace
}  // namespace opinfer::io_test
