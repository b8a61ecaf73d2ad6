#include "opinfer/io/csv.hpp"
#include "opinfer/io/output.hpp"
#include "opinfer/io/table.hpp"

namespace opinfer {

std::string panel_csv(const Panel& panel) {
  const bool several = panel.trajectories.size() > 1;
  CsvWriter csv;
  if (several) csv.text("trajectory");
  csv.text("time").row(panel.agents);
  for (std::size_t k = 0; k < panel.trajectories.size(); ++k) {
    const Trajectory& trajectory = panel.trajectories[k];
    for (std::size_t t = 0; t < trajectory.states.size(); ++t) {
      if (several) csv.text(trajectory.name.empty() ? std::to_string(k) : trajectory.name);
      csv.text(trajectory.times.empty() ? std::to_string(t) : trajectory.times[t]);
      for (const double opinion : trajectory.states[t]) csv.number(opinion);
      csv.end_row();
    }
  }
  return csv.str();
}

void write_panel(const std::filesystem::path& path, const Panel& panel) {
  write_file(path, panel_csv(panel));
}

}  // namespace opinfer
