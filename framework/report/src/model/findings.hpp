#pragma once

#include "draw/page.hpp"
#include "opinfer/io/stored_model.hpp"
#include "opinfer/plugin/rule_set.hpp"

// The parts of a model's page on what moves opinions. Each adds nothing where the strategy is
// silent.
namespace opinfer::report {

void add_verdict(Page& page, const Estimate& estimate);
// The shares of movement, the disturbances and the inputs.
void add_causes(Page& page, const StoredModel& stored);
// A table for each vector or matrix that all agents under a rule share.
void add_shared_arrays(Page& page, const StoredModel& stored, const RuleSet& rules);

}  // namespace opinfer::report
