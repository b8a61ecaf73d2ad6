#pragma once

#include "draw/page.hpp"
#include "opinfer/io/stored_model.hpp"

// The parts of a model's page on what moves opinions. Each adds nothing where the strategy is
// silent.
namespace opinfer::report {

void add_verdict(Page& page, const Estimate& estimate);
// The shares of movement, the disturbances and the inputs.
void add_causes(Page& page, const StoredModel& stored);

}  // namespace opinfer::report
