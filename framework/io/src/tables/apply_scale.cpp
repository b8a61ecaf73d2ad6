#include "apply_scale.hpp"

#include <cmath>

#include "scales/spread.hpp"
#include "text/strings.hpp"

namespace opinfer::io {
namespace {

// One wild answer can be set aside, but not a whole group that has left the range of the rules.
void check_not_exploded(const Panel& panel) {
  constexpr double kLargestOpinion = 1e50;  // Fourth powers and their sums stay clear of overflow.
  for (const Trajectory& trajectory : panel.trajectories) {
    for (std::size_t t = 0; t < trajectory.states.size(); ++t) {
      std::vector<double> sizes = observed_in({&trajectory.states[t], 1});
      for (double& size : sizes) size = std::abs(size);
      const double typical = median_of(sizes);
      if (typical <= kLargestOpinion || sizes.size() < 2) continue;
      refuse(
          "by the time '{}' the opinions have grown to about {:.0e}, and no model can be fitted "
          "beyond {:.0e}; check the values, keep the earlier times with --where, or tame them with "
          "--scale robust",
          printable(trajectory.times[t]), typical, kLargestOpinion);
    }
  }
}

}  // namespace

void settle_scale(StudyData& data, const TableOptions& options) {
  std::vector<const Panel*> panels;
  panels.reserve(data.study.groups.size());
  for (const StudyGroup& group : data.study.groups) panels.push_back(&group.panel);
  data.scale = choose_scale(panels, options.scale, options.scale_bounds);
  if (options.scale != Scaling::kRobust && data.scale.transform == Transform{}) return;
  for (StudyData::Notes& notes : data.notes) {
    std::erase_if(notes.warnings, [](const Warning& warning) { return warning.code == "outlier"; });
  }
}

void apply_scale(StudyData& data, const TableOptions& options) {
  settle_scale(data, options);
  for (std::size_t k = 0; k < data.notes.size(); ++k) {
    auto& [name, panel] = data.study.groups[k];
    try {
      panel = options.scale == Scaling::kRobust ? scale_panel(std::move(panel), options.scale)
                                                : scale_panel(std::move(panel), data.scale);
      if (options.scale == Scaling::kAuto) check_not_exploded(panel);
    } catch (const InputError& error) {
      refuse("{}{}: {}", fmt::join(data.notes[k].summary.files, ", "),
             name.empty() ? "" : fmt::format(", group '{}'", printable(name)), error.what());
    }
  }
}

}  // namespace opinfer::io
