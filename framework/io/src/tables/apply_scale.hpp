#pragma once

#include "opinfer/io/study.hpp"

namespace opinfer::io {

// The scale that the options ask for, which is one for all groups, so that they can be compared.
// Drops the warnings on outliers where the scale tames them. The panels stay as they are.
void settle_scale(StudyData& data, const TableOptions& options);

// Also puts the panels on that scale. Both throw InputError.
void apply_scale(StudyData& data, const TableOptions& options);

}  // namespace opinfer::io
