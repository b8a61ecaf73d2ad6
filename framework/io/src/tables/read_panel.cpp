#include <utility>

#include "apply_scale.hpp"
#include "opinfer/core/check.hpp"
#include "opinfer/io/study.hpp"
#include "reading.hpp"
#include "tidy.hpp"

namespace opinfer {
namespace {

std::string only_group(const io::Reading& reading) {
  const std::vector<std::string> groups = reading.groups();
  if (groups.size() > 1) {
    io::refuse(
        "{}: holds a study of {} groups, but one group is needed here; choose it with --where, or "
        "give the study to 'opinfer learn'",
        reading.sources()[0].sheet.file(), groups.size());
  }
  return groups[0];
}

StudyData scaled_study(const io::Reading& reading, const TableOptions& options) {
  StudyData data = io::study_of(reading);
  io::apply_scale(data, options);
  return data;
}

PanelData panel_of(std::vector<io::Cells> files, const TableOptions& options) {
  const io::Reading reading(std::move(files), options);
  only_group(reading);
  StudyData study = scaled_study(reading, options);
  // A large panel is moved, and not copied.
  Panel panel = std::exchange(study.study.groups[0].panel, {});
  PanelData data = study.group(0);
  data.panel = std::move(panel);
  data.warnings.insert(data.warnings.begin(), study.warnings.begin(), study.warnings.end());
  return data;
}

}  // namespace

StudyData io::study_of(const Reading& reading) {
  StudyData data{.warnings = reading.warnings()};
  const std::vector<std::string> groups = reading.groups();
  std::exception_ptr first_error;
  std::int64_t opinions = 0;
  for (const std::string& name : groups) {
    try {
      PanelData group = reading.for_learning(name);
      for (const Trajectory& trajectory : group.panel.trajectories) {
        opinions += std::ssize(trajectory.states) * group.panel.size();
      }
      data.study.groups.push_back({name, std::move(group.panel)});
      data.notes.push_back({std::move(group.summary), std::move(group.warnings),
                            std::move(group.silent_agents), std::move(group.suspicious_codes)});
    } catch (const InputError& error) {
      if (!first_error) first_error = std::current_exception();
      data.unusable.push_back({name, error.what()});
    }
    limits::check(opinions, limits::kOpinions, reading.sources()[0].sheet.file(),
                  "opinions (agents times steps)", "choose some groups with --where");
  }
  if (!data.study.groups.empty()) return data;
  if (groups.size() == 1) std::rethrow_exception(first_error);
  refuse("none of the {} groups can be used; for '{}': {}", groups.size(), printable(groups[0]),
         data.unusable[0].reason);
}

PanelData read_panel(const std::vector<std::filesystem::path>& files, const TableOptions& options) {
  return panel_of(io::read_cells(files, options), options);
}

PanelData parse_panel(std::vector<Text> texts, const TableOptions& options) {
  return panel_of(io::cells_of(std::move(texts), options), options);
}

PanelData panel_from(const std::vector<DataTable>& tables, const TableOptions& options) {
  return panel_of(io::cells_of(tables, options), options);
}

StudyData read_study(const std::vector<std::filesystem::path>& files, const TableOptions& options) {
  return scaled_study({io::read_cells(files, options), options}, options);
}

StudyData parse_study(std::vector<Text> texts, const TableOptions& options) {
  return scaled_study({io::cells_of(std::move(texts), options), options}, options);
}

StudyData study_from(const std::vector<DataTable>& tables, const TableOptions& options) {
  return scaled_study({io::cells_of(tables, options), options}, options);
}

bool is_study(const TableOptions& options) {
  return !options.group.empty() || !options.condition.empty();
}

PanelData StudyData::group(int index) const {
  OPINFER_CHECK(index >= 0 && index < notes.size());
  const Notes& noted = notes[index];
  return {study.groups[index].panel, noted.summary,          noted.warnings,
          noted.silent_agents,       noted.suspicious_codes, scale};
}

State read_state(const std::filesystem::path& file, const std::vector<std::string>& agents,
                 const TableOptions& options) {
  const io::Reading reading(io::read_cells({file}, options), options);
  PanelData data = reading.as_written(only_group(reading));
  const std::string& name = data.summary.files[0];
  io::drop_empty_ends(data.panel);
  if (data.panel.trajectories.empty()) io::refuse("{}: holds no opinions", name);
  const State& last = data.panel.trajectories.back().states.back();
  if (data.summary.layout == "wide and without a header") {
    if (last.size() == agents.size() && io::are_numbered(agents)) return last;
    io::refuse("{}: has no header; put the names of the agents above their opinions", name);
  }

  io::Names known;
  for (const std::string& agent : agents) known.add(agent);
  State state(agents.size(), kMissing);
  for (int i = 0; i < data.panel.size(); ++i) {
    const std::string& agent = data.panel.agents[i];
    if (known.find(agent) >= 0) {
      state[known.find(agent)] = last[i];
    } else if (!is_missing(last[i])) {
      io::refuse("{}: '{}' is no agent of the model; {}", name, printable(agent),
                 printable(suggest(agent, agents), 400));
    }
  }
  return state;
}

}  // namespace opinfer
