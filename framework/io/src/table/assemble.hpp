#pragma once

#include <vector>

#include "opinfer/io/table.hpp"
#include "table/records.hpp"

namespace opinfer::io {

// Lays the records out in time, with a state of missing opinions for each time in a gap.
Panel assemble_panel(const Records& records, const TableOptions& options,
                     std::vector<Warning>& warnings);

}  // namespace opinfer::io
