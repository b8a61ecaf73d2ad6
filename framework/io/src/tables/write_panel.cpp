#include "levels.hpp"
#include "opinfer/io/csv.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/table.hpp"
#include "text/strings.hpp"

namespace opinfer {
namespace {

bool has_conditions(const Panel& panel) {
  return std::ranges::any_of(panel.trajectories,
                             [](const Trajectory& one) { return !one.condition.empty(); });
}

bool needs_long_layout(const Panel& panel) {
  return !panel.topics.empty() || !panel.inputs.empty() || !panel.traits.empty() ||
         has_conditions(panel);
}

class PanelWriter {
 public:
  explicit PanelWriter(const Panel& panel)
      : panel_(panel),
        topics_(std::max<std::size_t>(1, panel.topics.size())),
        several_(panel.trajectories.size() > topics_),
        conditions_(has_conditions(panel)) {}

  std::string write() {
    const bool is_long = needs_long_layout(panel_);
    if (several_) csv_.text("trajectory");
    if (conditions_) csv_.text("condition");
    if (!panel_.topics.empty()) csv_.text("topic");
    csv_.text("time");
    if (is_long) csv_.text("agent").text("opinion");
    for (const std::string& name : is_long ? panel_.inputs : panel_.agents) csv_.text(name);
    csv_.row(panel_.traits);
    for (std::size_t k = 0; k < panel_.trajectories.size(); ++k) {
      for (std::size_t t = 0; t < panel_.trajectories[k].states.size(); ++t) {
        is_long ? add_row_for_each_agent(k, t) : add_one_row(k, t);
      }
    }
    return csv_.str();
  }

 private:
  void add_keys(std::size_t k, std::size_t t) {
    const Trajectory& trajectory = panel_.trajectories[k];
    if (several_)
      csv_.text(trajectory.name.empty() ? std::to_string(k / topics_) : trajectory.name);
    if (conditions_) csv_.text(trajectory.condition);
    if (!panel_.topics.empty()) csv_.text(panel_.topics[trajectory.topic]);
    csv_.text(trajectory.times.empty() ? std::to_string(t) : trajectory.times[t]);
  }

  void add_opinion(double opinion) {
    const AnswerScale& answers = panel_.answers;
    const auto level = std::ranges::find(answers.levels, opinion) - answers.levels.begin();
    level < answers.labels.size() ? csv_.text(answers.labels[level]) : csv_.number(opinion);
  }

  void add_one_row(std::size_t k, std::size_t t) {
    add_keys(k, t);
    for (const double opinion : panel_.trajectories[k].states[t]) add_opinion(opinion);
    csv_.end_row();
  }

  void add_row_for_each_agent(std::size_t k, std::size_t t) {
    const Trajectory& trajectory = panel_.trajectories[k];
    for (int i = 0; i < panel_.size(); ++i) {
      add_keys(k, t);
      csv_.text(panel_.agents[i]);
      add_opinion(trajectory.states[t][i]);
      for (std::size_t u = 0; u < panel_.inputs.size(); ++u) {
        const bool recorded = u < trajectory.inputs.size() && t < trajectory.inputs[u].size();
        csv_.number(recorded ? trajectory.inputs[u][t][i] : kMissing);
      }
      for (std::size_t z = 0; z < panel_.traits.size(); ++z) {
        csv_.number(z < trajectory.traits.size() ? trajectory.traits[z][i] : kMissing);
      }
      csv_.end_row();
    }
  }

  const Panel& panel_;
  std::size_t topics_;
  bool several_;
  bool conditions_;
  CsvWriter csv_;
};

}  // namespace

std::string panel_csv(const Panel& panel) { return PanelWriter(panel).write(); }

void write_panel(const std::filesystem::path& path, const Panel& panel) {
  write_file(path, panel_csv(panel));
}

TableOptions panel_csv_options(const Panel& panel) {
  return {.input = panel.inputs,
          .trait = panel.traits,
          .topic = panel.topics.empty() ? "" : "topic",
          .levels = io::level_items(panel.answers),
          .unordered = !panel.answers.ordered && !panel.answers.levels.empty(),
          .condition = has_conditions(panel) ? "condition" : ""};
}

}  // namespace opinfer
