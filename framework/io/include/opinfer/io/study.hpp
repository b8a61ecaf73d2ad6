#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "opinfer/core/study.hpp"
#include "opinfer/io/columns.hpp"
#include "opinfer/io/table.hpp"

namespace opinfer {

struct UnusableGroup {
  std::string name;
  std::string reason;

  bool operator==(const UnusableGroup&) const = default;
};

struct StudyData {
  // What was noted while one group was read; as in PanelData.
  struct Notes {
    ReadSummary summary;
    std::vector<Warning> warnings;
    std::vector<std::string> silent_agents;
    std::vector<double> suspicious_codes;
  };

  Study study;               // The usable groups, sorted by name, each scaled as the options ask.
  std::vector<Notes> notes;  // For each of them.
  std::vector<UnusableGroup> unusable;
  std::vector<Warning> warnings;  // On the files as a whole.
  Scale scale;                    // Of all groups, as it was found or stated.

  PanelData group(int index) const;
};

// Whether the options name groups or conditions.
bool is_study(const TableOptions& options);

// As read_panel, for each value of options.group; without that there is one group, with no name.
// All groups share one scale of answers and one list of topics. Throws InputError where the files
// cannot be read, or no group is usable.
StudyData read_study(const std::vector<std::filesystem::path>& files, const TableOptions& options);
StudyData parse_study(std::vector<Text> texts, const TableOptions& options);
StudyData study_from(const std::vector<DataTable>& tables, const TableOptions& options);

}  // namespace opinfer
