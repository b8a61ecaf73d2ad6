#include "levels.hpp"
#include "opinfer/io/table.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace {

void add_to_summary(ReadSummary& summary, const Trajectory& trajectory) {
  bool after_opinions = false;
  for (std::size_t t = 0; t < trajectory.states.size(); ++t) {
    const auto missing = std::ranges::count_if(trajectory.states[t], is_missing);
    const bool observed = missing < summary.agents;
    if (observed) {
      summary.missing_cells += missing;
      if (after_opinions) ++summary.steps;
    } else {
      const std::string time = trajectory.times.empty() ? std::to_string(t) : trajectory.times[t];
      if (after_opinions || t == 0)
        summary.gaps.push_back({.trajectory = trajectory.name, .first = time});
      summary.gaps.back().last = time;
      ++summary.gaps.back().steps;
    }
    after_opinions = observed;
  }
}

std::string describe_gaps(const std::vector<Gap>& gaps) {
  constexpr std::size_t kMostNamed = 3;
  if (gaps.empty()) return "no gaps";
  std::string text = io::counted(std::ssize(gaps), "gap");
  for (std::size_t k = 0; k < std::min(gaps.size(), kMostNamed); ++k) {
    text += fmt::format("{} {}", k == 0 ? " at time" : " and", printable(gaps[k].first));
    if (gaps[k].steps > 1) text += fmt::format("..{}", printable(gaps[k].last));
    if (!gaps[k].trajectory.empty()) text += fmt::format(" of '{}'", printable(gaps[k].trajectory));
  }
  return gaps.size() > kMostNamed ? text + " and later" : text;
}

// Where a gap follows every time, there are no steps to count.
std::string describe_length(const ReadSummary& summary) {
  if (summary.steps > 0 || summary.gaps.empty()) return io::counted(summary.steps, "step");
  return io::counted(summary.trajectories + std::ssize(summary.gaps), "wave");
}

}  // namespace

ReadSummary summarise(const Panel& panel) {
  ReadSummary summary{.agents = panel.size(),
                      .trajectories = static_cast<int>(panel.trajectories.size())};
  for (const Trajectory& trajectory : panel.trajectories) add_to_summary(summary, trajectory);
  return summary;
}

std::vector<std::string> describe_extras(const Panel& panel) {
  std::vector<std::string> lines;
  const auto add = [&](std::string_view what, const std::vector<std::string>& names) {
    if (!names.empty()) lines.push_back(fmt::format("{}: {}", what, io::list_names(names)));
  };
  const AnswerScale& answers = panel.answers;
  add(answers.ordered ? "Levels" : "Answers without an order",
      answers.labels.empty() ? io::level_items(answers) : answers.labels);
  add("Topics", panel.topics);
  add("Inputs", panel.inputs);
  add("Traits", panel.traits);
  return lines;
}

std::string describe(const ReadSummary& summary) {
  std::string text = fmt::format(
      "{}, {}, {}, {}, {}", io::counted(summary.agents, "agent"), describe_length(summary),
      io::counted(summary.trajectories, "trajectory", "trajectories"),
      io::counted(summary.missing_cells, "missing cell"), describe_gaps(summary.gaps));
  if (summary.layout.empty()) return text;
  if (summary.delimiter.empty()) {
    return text + fmt::format(" ({}, {})", printable(summary.layout), printable(summary.encoding));
  }
  return text + fmt::format(" ({}, {}-separated, {})", printable(summary.layout),
                            printable(summary.delimiter), printable(summary.encoding));
}

}  // namespace opinfer
