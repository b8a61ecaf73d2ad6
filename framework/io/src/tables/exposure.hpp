#pragma once

#include <map>
#include <string>
#include <vector>

#include "records.hpp"
#include "timeline.hpp"

namespace opinfer::io {

// Who saw whom, when: a table of time, source and target. It may also have the columns that tell
// the data's groups and trajectories apart. Without times, a row holds throughout.
class ExposureLog {
 public:
  // One discussion's times, and their steps, as Timeline::arrange gives them.
  struct Course {
    std::vector<int> times;
    std::vector<int> steps;
  };

  // `data` is a file of the opinions. Throws InputError.
  ExposureLog(const Source& data, const TableOptions& options, std::vector<Warning>& warnings);

  // For each discussion, its exposure by step. Throws InputError.
  std::vector<std::vector<Exposure>> of(const std::string& group, const Records& records,
                                        const std::vector<std::string>& agents,
                                        const Timeline& timeline,
                                        const std::vector<Course>& courses,
                                        std::vector<Warning>& warnings) const;

 private:
  void find_columns(const Source& data);

  const TableOptions& options_;
  Sheet sheet_;
  int time_ = kNoColumn;
  int source_ = kNoColumn;
  int target_ = kNoColumn;
  int group_ = kNoColumn;
  std::vector<int> trajectory_;
  std::map<std::string, std::vector<int>> rows_;  // By group, or all under "".
};

}  // namespace opinfer::io
