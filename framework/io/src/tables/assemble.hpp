#pragma once

#include <map>
#include <string>
#include <utility>
#include <vector>

#include "exposure.hpp"
#include "opinfer/io/table.hpp"
#include "records.hpp"

namespace opinfer::io {

// By the name of a trajectory and the last time of a long gap: how many of its times have no state.
using LeftOutTimes = std::map<std::pair<std::string, std::string>, int>;

struct AssembledPanel {
  Panel panel;
  LeftOutTimes left_out;
};

// Lays one group's records out in time, with a state of missing opinions for each time in a gap, up
// to one more than kLongestGap. `log` may be null.
AssembledPanel assemble_panel(const Records& records, const std::string& group,
                              const ExposureLog* log, const TableOptions& options,
                              std::vector<Warning>& warnings);

}  // namespace opinfer::io
