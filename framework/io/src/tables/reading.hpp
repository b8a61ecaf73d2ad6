#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "assemble.hpp"
#include "codebook.hpp"
#include "exposure.hpp"
#include "opinfer/io/study.hpp"

namespace opinfer::io {

// The way of a table. Each file's Cells get a header (Sheet) and a part for each column (Layout).
// The Codebook says what cells mean. Then, for each group, the rows get their agents and times
// (Records), and are laid out as a panel. All of it throws InputError.
class Reading {
 public:
  Reading(std::vector<Cells> files, const TableOptions& options);

  const std::vector<Source>& sources() const { return sources_; }
  const std::vector<Warning>& warnings() const { return warnings_; }  // On the files as a whole.
  std::vector<std::string> groups() const;                            // Sorted; at least one.

  // In the user's values, with every agent and time of the files.
  PanelData as_written(const std::string& group) const;
  // Tidied and checked, but not yet scaled.
  PanelData for_learning(const std::string& group) const;

 private:
  PanelData assembled(const std::string& group, LeftOutTimes& left_out) const;
  void split_into_groups(int index);

  const TableOptions& options_;
  std::vector<Warning> warnings_;
  std::vector<Source> sources_;
  Codebook codebook_;
  std::optional<ExposureLog> log_;
  Names names_;
  std::vector<std::map<int, std::vector<int>>> rows_;  // By group and source.
};

// In the user's values; see apply_scale.
StudyData study_of(const Reading& reading);

}  // namespace opinfer::io
