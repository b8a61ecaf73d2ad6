#include "table/assemble.hpp"

#include <unordered_map>
#include <unordered_set>

#include "table/timeline.hpp"

namespace opinfer::io {
namespace {

std::int64_t pair_key(int trajectory, int other) { return std::int64_t{trajectory} << 32 | other; }

// For each trajectory, the times that it has.
std::vector<std::vector<int>> times_by_trajectory(const Records& records) {
  std::vector<std::vector<int>> times(records.trajectories.size());
  std::unordered_set<std::int64_t> seen;
  for (const Source& source : records.sources) {
    const auto add = [&](int trajectory, int time) {
      if (!seen.insert(pair_key(trajectory, time)).second) return;
      times[trajectory].push_back(time);
      limits::check(std::ssize(seen), limits::kSteps, source.sheet.file(), "steps",
                    "choose some with --where");
    };
    for (const Record& record : source.records) {
      if (record.time >= 0) {
        add(record.trajectory, record.time);
      } else if (times[record.trajectory].empty()) {
        for (const int time : source.column_keys) add(record.trajectory, time);
      }
    }
  }
  return times;
}

class Assembly {
 public:
  Assembly(const Records& records, const TableOptions& options, std::vector<Warning>& warnings)
      : records_(records),
        options_(options),
        warnings_(warnings),
        layout_(records.sources[0].layout) {}

  Panel run() {
    name_agents();
    std::vector<std::vector<int>> times = times_by_trajectory(records_);
    const bool listed = layout_.kind == Layout::Kind::kRounds && options_.time_step.empty();
    const Timeline timeline(
        records_.times.all(), [&](int time) { return records_.place_of_time(time); }, options_,
        listed ? Timeline::Order::kAsListed : Timeline::Order::kByMeaning, times);
    if (listed) warn_of_skipped_rounds();
    if (timeline.order_is_assumed()) check_assumed_order();
    lay_out(timeline, times);
    for (const Source& source : records_.sources) {
      for (const Record& record : source.records) fill(source, record);
    }
    return std::move(panel_);
  }

 private:
  // A seeded search depends on the order of the agents, so that must not depend on the layout.
  void name_agents() {
    const std::vector<int> order = records_.agents.sorted();
    index_of_agent_.resize(order.size());
    for (const int agent : order) {
      index_of_agent_[agent] = panel_.size();
      panel_.agents.push_back(records_.agents[agent]);
    }
  }

  void warn_of_skipped_rounds() {
    const std::vector<std::string>& names = records_.times.all();
    for (std::size_t k = 2; k < names.size(); ++k) {
      const Moment first = read_moment(names[k - 2]);
      const Moment second = read_moment(names[k - 1]);
      const Moment third = read_moment(names[k]);
      if (first.kind == Moment::Kind::kDate || axis_of(first).empty() ||
          axis_of(first) != axis_of(second) || axis_of(first) != axis_of(third) ||
          third.value - second.value == second.value - first.value) {
        continue;
      }
      warnings_.push_back(
          {"uneven_rounds",
           fmt::format("The columns {} are taken as successive rounds, though their numbers are "
                       "uneven; --time-step 1 goes by the numbers instead.",
                       list_names(names))});
      return;
    }
  }

  // Times are numbered as they first come, so each agent's must rise.
  void check_assumed_order() {
    std::unordered_map<std::int64_t, int> latest;
    for (const Source& source : records_.sources) {
      for (const Record& record : source.records) {
        if (record.time < 0) continue;
        int& before = latest[pair_key(record.trajectory, record.agent + 1)];
        if (record.time < before) {
          refuse(
              "{}: the times {} have no order of their own, and the rows show none; list them with "
              "--time-order",
              source.sheet.place(record.row), list_names(records_.times.all()));
        }
        before = record.time;
      }
    }
    warnings_.push_back(
        {"assumed_time_order",
         fmt::format("The times {} are taken as successive steps in this order; --time-order "
                     "gives another.",
                     list_names(records_.times.all()))});
  }

  void lay_out(const Timeline& timeline, std::vector<std::vector<int>>& times) {
    const std::string& file = records_.sources[0].sheet.file();
    std::vector<std::vector<int>> steps;
    steps.reserve(times.size());
    std::int64_t states = 0;
    for (std::vector<int>& own : times)
      states += steps.emplace_back(timeline.arrange(own)).back() + 1;
    constexpr std::string_view kRemedy =
        "gaps count too, so check the times, or choose some with --where";
    limits::check(states, limits::kSteps, file, "steps", kRemedy);
    limits::check(states * panel_.size(), limits::kOpinions, file, "opinions (agents times steps)",
                  kRemedy);

    for (int k = 0; k < times.size(); ++k) {
      Trajectory& trajectory = panel_.trajectories.emplace_back();
      trajectory.name = records_.trajectories[k];
      trajectory.states.assign(steps[k].back() + 1, State(panel_.size(), kMissing));
      for (std::size_t at = 0; at < times[k].size(); ++at) {
        step_of_[pair_key(k, times[k][at])] = steps[k][at];
        while (trajectory.times.size() < steps[k][at]) {
          const int later = static_cast<int>(trajectory.times.size()) - steps[k][at - 1];
          trajectory.times.push_back(timeline.label_after(times[k][at - 1], later));
        }
        if (trajectory.times.size() == steps[k][at])
          trajectory.times.push_back(records_.times[times[k][at]]);
      }
    }
  }

  void fill(const Source& source, const Record& record) {
    std::vector<State>& states = panel_.trajectories[record.trajectory].states;
    const auto step_of = [&](int time) { return step_of_.at(pair_key(record.trajectory, time)); };
    const int step_of_row = record.time < 0 ? 0 : step_of(record.time);
    for (std::size_t k = 0; k < source.layout.values.size(); ++k) {
      const double value = records_.opinion(source, record.row, source.layout.values[k]);
      if (is_missing(value)) continue;
      const int agent = index_of_agent_[record.agent < 0 ? source.column_keys[k] : record.agent];
      const int step = record.time < 0 ? step_of(source.column_keys[k]) : step_of_row;
      double& opinion = states[step][agent];
      if (is_missing(opinion) || options_.duplicates == "last") {
        opinion = value;
      } else if (options_.duplicates == "mean") {
        opinion += (value - opinion) / (++repeats_[&opinion] + 1);
      } else if (options_.duplicates != "first") {
        refuse(
            "{}: agent '{}' has a second opinion at time '{}'; if a column tells such rows apart, "
            "name it with --trajectory or choose rows with --where; otherwise give --duplicates "
            "first, last or mean",
            source.sheet.place(record.row), printable(panel_.agents[agent]),
            printable(panel_.trajectories[record.trajectory].times[step]));
      }
    }
  }

  const Records& records_;
  const TableOptions& options_;
  std::vector<Warning>& warnings_;
  const Layout& layout_;
  Panel panel_;
  std::vector<int> index_of_agent_;
  std::unordered_map<std::int64_t, int> step_of_;  // By trajectory and time.
  std::unordered_map<const double*, int> repeats_;
};

}  // namespace

Panel assemble_panel(const Records& records, const TableOptions& options,
                     std::vector<Warning>& warnings) {
  return Assembly(records, options, warnings).run();
}

}  // namespace opinfer::io
