#include "assemble.hpp"

#include <numeric>
#include <unordered_map>

#include "opinfer/core/gaps.hpp"
#include "time_checks.hpp"
#include "timeline.hpp"

namespace opinfer::io {
namespace {

class Assembly {
 public:
  Assembly(const Records& records, const TableOptions& options)
      : records_(records),
        codebook_(records.codebook),
        options_(options),
        topics_(std::max(1, codebook_.topics.size())) {
    panel_.topics = codebook_.topics.all();
    panel_.answers = codebook_.answers.scale();
    for (const Covariate& input : codebook_.inputs) panel_.inputs.push_back(input.name());
    for (const Covariate& trait : codebook_.traits) panel_.traits.push_back(trait.name());
    if (options.duplicates == "mean" && !panel_.answers.levels.empty()) {
      refuse(
          "{}: the mean of two answers is no level of their scale; give --duplicates first or last",
          records.sources[0].sheet.file());
    }
  }

  AssembledPanel run(const std::string& group, const ExposureLog* log,
                     std::vector<Warning>& warnings) {
    name_agents();
    doubt_events(records_, options_);
    std::vector<std::vector<int>> times = times_by_discussion(records_);
    const bool listed =
        records_.sources[0].layout.kind == Layout::Kind::kRounds && options_.time_step.empty();
    const Timeline timeline(
        records_.times.all(), [&](int time) { return records_.place_of_time(time); }, options_,
        listed ? Timeline::Order::kAsListed : Timeline::Order::kByMeaning, times);
    if (listed) warn_of_skipped_rounds(records_, warnings);
    if (timeline.order_is_assumed()) check_assumed_order(records_, warnings);
    lay_out(timeline, std::move(times), warnings);
    for (const KeyedSource& source : records_.sources) {
      std::vector<Record> in_order = source.records;
      // Several times may fall in one step, and then "first" and "last" go by the clock.
      if (!options_.duplicates.empty() && source.layout.time != kNoColumn) {
        std::ranges::stable_sort(in_order, {},
                                 [&](const Record& record) { return timeline.exact(record.time); });
      }
      for (const Record& record : in_order) fill(source, record);
    }
    if (log != nullptr) {
      const auto exposures = log->of(group, records_, panel_.agents, timeline, courses_, warnings);
      for (int k = 0; k < panel_.trajectories.size(); ++k) {
        panel_.trajectories[k].exposure = exposures[k / topics_];
      }
    }
    return {std::move(panel_), std::move(left_out_)};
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

  // Nothing is learned across a gap beyond the longest, so one more time says as much as a million.
  static void shorten_long_gaps(std::vector<int>& steps) {
    std::adjacent_difference(steps.begin(), steps.end(), steps.begin());
    for (int& distance : steps) distance = std::min(distance, kLongestGap + 2);
    std::partial_sum(steps.begin(), steps.end(), steps.begin());
  }

  void lay_out(const Timeline& timeline, std::vector<std::vector<int>> times,
               std::vector<Warning>& warnings) {
    const std::string& file = records_.sources[0].sheet.file();
    std::int64_t states = 0;
    for (std::vector<int>& own : times) {
      std::vector<int> steps = timeline.arrange(own);
      warn_of_far_time(records_, own, steps, warnings);
      true_steps_.push_back(steps);
      if (!options_.carry_forward) shorten_long_gaps(steps);
      states += std::int64_t{topics_} * (steps.back() + 1);
      courses_.push_back({std::move(own), std::move(steps)});
    }
    constexpr std::string_view kRemedy =
        "gaps count too, so check the times, or choose some with --where";
    limits::check(states, limits::kSteps, file, "steps", kRemedy);
    limits::check(states * panel_.size(), limits::kOpinions, file, "opinions (agents times steps)",
                  kRemedy);
    limits::check(states * panel_.size() * std::ssize(panel_.inputs), limits::kOpinions, file,
                  "values of inputs (inputs times agents times steps)", kRemedy);

    for (int k = 0; k < courses_.size(); ++k) {
      Trajectory trajectory = empty_trajectory(timeline, k);
      for (; trajectory.topic + 1 < topics_; ++trajectory.topic) {
        panel_.trajectories.push_back(trajectory);
      }
      panel_.trajectories.push_back(std::move(trajectory));
    }
  }

  Trajectory empty_trajectory(const Timeline& timeline, int discussion) {
    const auto& [times, steps] = courses_[discussion];
    const State nobody(panel_.size(), kMissing);
    Trajectory trajectory{.name = records_.discussions[discussion].name,
                          .states = std::vector<State>(steps.back() + 1, nobody),
                          .topic_count = topics_,
                          .condition = records_.discussions[discussion].condition};
    trajectory.inputs.assign(panel_.inputs.size(), trajectory.states);
    trajectory.traits.assign(panel_.traits.size(), nobody);
    for (std::size_t at = 0; at < times.size(); ++at) {
      step_of_[pair_key(discussion, times[at])] = steps[at];
      while (trajectory.times.size() < steps[at]) {
        const int later = static_cast<int>(trajectory.times.size()) - steps[at - 1];
        trajectory.times.push_back(timeline.label_after(times[at - 1], later));
      }
      const std::vector<int>& truly = true_steps_[discussion];
      if (at > 0 && truly[at] - truly[at - 1] > steps[at] - steps[at - 1]) {
        const int distance = truly[at] - truly[at - 1];
        trajectory.times.back() = timeline.label_after(times[at - 1], distance - 1);
        left_out_[{trajectory.name, trajectory.times.back()}] =
            distance - (steps[at] - steps[at - 1]);
      }
      if (trajectory.times.size() == steps[at]) {
        trajectory.times.push_back(timeline.label_of(times[at]));
      }
    }
    return trajectory;
  }

  void fill(const KeyedSource& source, const Record& record) {
    Trajectory& trajectory = panel_.trajectories[record.discussion * topics_ + record.topic];
    const auto step_of = [&](int time) { return step_of_.at(pair_key(record.discussion, time)); };
    const Layout& layout = source.layout;
    const int step_of_row = record.time < 0 ? 0 : step_of(record.time);
    for (std::size_t k = 0; k < layout.values.size(); ++k) {
      const int agent = index_of_agent_[record.agent < 0 ? source.column_keys[k] : record.agent];
      const int step = record.time < 0 ? step_of(source.column_keys[k]) : step_of_row;
      const double value = codebook_.answers.opinion(source, record.row, layout.values[k]);
      if (!settle(trajectory.states[step][agent], value)) {
        refuse(
            "{}: agent '{}' has a second opinion at time '{}'; if a column tells such rows apart, "
            "name it with --trajectory, --topic or --group, or choose rows with --where; if they "
            "are repeated answers, give --duplicates first, last or mean",
            source.sheet.place(record.row), printable(panel_.agents[agent]),
            printable(trajectory.times[step]));
      }
      for (std::size_t u = 0; u < layout.inputs.size(); ++u) {
        const std::vector<int>& columns = layout.inputs[u].columns;
        const double input = codebook_.inputs[u].value(
            source, record.row, columns[columns.size() > 1 ? k : 0], codebook_.answers);
        settle(trajectory.inputs[u][step][agent], input);
      }
    }
    for (std::size_t z = 0; z < layout.traits.size(); ++z) {
      const int column = layout.traits[z].columns[0];
      const double value = codebook_.traits[z].value(source, record.row, column, codebook_.answers);
      double& trait = trajectory.traits[z][index_of_agent_[record.agent]];
      if (is_missing(trait)) trait = value;
      if (is_missing(value) || value == trait) continue;
      refuse(
          "{}: the trait of '{}' is {} here, but {} in another row of the same trajectory; name "
          "what changes over time with --input",
          source.place(record.row, column), printable(records_.agents[record.agent]), value, trait);
    }
  }

  // Puts a value in its place as --duplicates says. False where it says nothing, and must.
  bool settle(double& held, double value) {
    if (is_missing(value)) return true;
    if (is_missing(held) || options_.duplicates == "last") {
      held = value;
    } else if (options_.duplicates == "mean") {
      held += (value - held) / (++repeats_[&held] + 1);
    } else {
      return options_.duplicates == "first";
    }
    return true;
  }

  const Records& records_;
  const Codebook& codebook_;
  const TableOptions& options_;
  int topics_;
  Panel panel_;
  std::vector<int> index_of_agent_;
  std::vector<ExposureLog::Course> courses_;
  std::vector<std::vector<int>> true_steps_;  // Those of `courses_`, before gaps were shortened.
  LeftOutTimes left_out_;
  std::unordered_map<std::int64_t, int> step_of_;  // By discussion and time.
  std::unordered_map<const double*, int> repeats_;
};

}  // namespace

AssembledPanel assemble_panel(const Records& records, const std::string& group,
                              const ExposureLog* log, const TableOptions& options,
                              std::vector<Warning>& warnings) {
  return Assembly(records, options).run(group, log, warnings);
}

}  // namespace opinfer::io
