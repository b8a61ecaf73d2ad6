#pragma once

#include <string>
#include <vector>

#include "exposure.hpp"
#include "opinfer/io/table.hpp"
#include "records.hpp"

namespace opinfer::io {

// Lays one group's records out in time, with a state of missing opinions for each time in a gap.
// `log` may be null.
Panel assemble_panel(const Records& records, const std::string& group, const ExposureLog* log,
                     const TableOptions& options, std::vector<Warning>& warnings);

}  // namespace opinfer::io
