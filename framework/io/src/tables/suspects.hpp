#pragma once

#include "records.hpp"

namespace opinfer::io {

// Warns of values that are more likely codes or slips than opinions, and names a cell of each.
void warn_of_suspects(const Records& records, const TableOptions& options, PanelData& data);

}  // namespace opinfer::io
