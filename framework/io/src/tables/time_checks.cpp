#include "time_checks.hpp"

#include <array>
#include <cmath>
#include <unordered_map>
#include <unordered_set>

#include "moments.hpp"
#include "opinfer/core/gaps.hpp"

namespace opinfer::io {
namespace {

// The period that lies between an agent's successive opinions, where they are regular.
std::string usual_period(const Records& records) {
  std::unordered_map<std::int64_t, std::vector<double>> days;
  for (const KeyedSource& source : records.sources) {
    for (const Record& record : source.records) {
      const std::string& label = records.times[record.time];
      const std::optional<Date> date = read_date(label, DateOrder::kDayFirst);
      if (!date || date != read_date(label, DateOrder::kMonthFirst)) return "";
      days[pair_key(record.discussion, record.agent)].push_back(date->days());
    }
  }
  std::vector<double> waits;
  for (auto& [agent, own] : days) {
    std::ranges::sort(own);
    for (std::size_t k = 1; k < own.size(); ++k) waits.push_back(own[k] - own[k - 1]);
  }
  if (waits.empty()) return "";
  std::ranges::sort(waits);
  constexpr std::array<std::pair<const char*, double>, 6> kLengths = {{{"minute", 1.0 / 1440},
                                                                       {"hour", 1.0 / 24},
                                                                       {"day", 1},
                                                                       {"week", 7},
                                                                       {"month", 30.4},
                                                                       {"year", 365}}};
  for (const auto& [name, length] : kLengths) {
    if (std::abs(waits[waits.size() / 2] / length - 1) < 0.25) return name;
  }
  return "";
}

}  // namespace

std::vector<std::vector<int>> times_by_discussion(const Records& records) {
  std::vector<std::vector<int>> times(records.discussions.size());
  std::unordered_set<std::int64_t> seen;
  for (const KeyedSource& source : records.sources) {
    const auto add = [&](int discussion, int time) {
      if (!seen.insert(pair_key(discussion, time)).second) return;
      times[discussion].push_back(time);
      limits::check(std::ssize(seen), limits::kSteps, source.sheet.file(), "steps",
                    "choose some with --where");
    };
    std::unordered_set<int> with_columns;
    for (const Record& record : source.records) {
      if (record.time >= 0) {
        add(record.discussion, record.time);
      } else if (with_columns.insert(record.discussion).second) {
        for (const int time : source.column_keys) add(record.discussion, time);
      }
    }
  }
  return times;
}

void doubt_events(const Records& records, const TableOptions& options) {
  if (options.carry_forward || !is_one_of(options.time_step, {"", "next"})) return;
  double rows = 0;
  std::unordered_set<std::int64_t> times;
  for (const KeyedSource& source : records.sources) {
    if (source.layout.kind != Layout::Kind::kLong) return;
    rows += source.records.size();
    for (const Record& record : source.records)
      times.insert(pair_key(record.discussion, record.time));
  }
  const int agents = records.agents.size();
  if (agents < 2 || rows < 2 * agents || rows / times.size() >= std::min(1.5, 0.6 * agents)) return;
  const std::string period = usual_period(records);
  const std::string message = fmt::format(
      "{}: nearly every row has a time of its own, as in a log of events; give {} to gather the "
      "opinions of each period, or --time-step next --carry-forward if each row is one update and "
      "all others keep their opinions",
      records.sources[0].sheet.file(),
      period.empty() ? "--time-step with the length of a round" : "--time-step " + period);
  if (period.empty()) throw InputError(message);
  throw LayoutDoubt(message, {.time_step = period});
}

void warn_of_skipped_rounds(const Records& records, std::vector<Warning>& warnings) {
  const std::vector<std::string>& names = records.times.all();
  for (std::size_t k = 2; k < names.size(); ++k) {
    const Moment first = read_moment(names[k - 2]);
    const Moment second = read_moment(names[k - 1]);
    const Moment third = read_moment(names[k]);
    if (first.kind == Moment::Kind::kDate || axis_of(first).empty() ||
        axis_of(first) != axis_of(second) || axis_of(first) != axis_of(third) ||
        third.value - second.value == second.value - first.value) {
      continue;
    }
    warnings.push_back(
        {"uneven_rounds",
         fmt::format("The columns {} are taken as successive rounds, though their numbers are "
                     "uneven; --time-step 1 goes by the numbers instead.",
                     list_names(names))});
    return;
  }
}

void warn_of_far_time(const Records& records, const std::vector<int>& times,
                      const std::vector<int>& steps, std::vector<Warning>& warnings) {
  if (std::ranges::count(warnings, "far_time", &Warning::code) > 0) return;
  for (std::size_t k = 1; k < times.size(); ++k) {
    const int distance = steps[k] - steps[k - 1];
    if (distance - 1 <= kLongestGap || 2 * distance <= steps.back()) continue;
    // The side with fewer times is the odd one.
    const bool is_late = 2 * k >= times.size();
    const int odd = times[is_late ? k : k - 1];
    warnings.push_back(
        {"far_time",
         fmt::format("{}: the time '{}' lies {} steps {} '{}', with none in between. If it is a "
                     "slip, mend it.",
                     records.place_of_time(odd), printable(records.times[odd]), distance,
                     is_late ? "after" : "before",
                     printable(records.times[times[is_late ? k - 1 : k]]))});
  }
}

// Times are numbered as they first come, so each agent's must rise.
void check_assumed_order(const Records& records, std::vector<Warning>& warnings) {
  std::unordered_map<std::int64_t, int> latest;
  for (const KeyedSource& source : records.sources) {
    for (const Record& record : source.records) {
      if (record.time < 0 || record.topic > 0) continue;
      int& before = latest[pair_key(record.discussion, record.agent + 1)];
      if (record.time < before) {
        refuse(
            "{}: the times {} have no order of their own, and the rows show none; list them with "
            "--time-order",
            source.sheet.place(record.row), list_names(records.times.all()));
      }
      before = record.time;
    }
  }
  warnings.push_back(
      {"assumed_time_order",
       fmt::format("The times {} are taken as successive steps in this order; --time-order "
                   "gives another.",
                   list_names(records.times.all()))});
}

}  // namespace opinfer::io
