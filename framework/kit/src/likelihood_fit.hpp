#pragma once

#include <memory>

#include "opinfer/plugin/rule.hpp"

namespace opinfer::kit {

// Maximum likelihood for one agent on given neighbours, shared parameters included. Chance is
// never fitted exactly, so a sparse fit gives nothing. `rule` and `info` must outlive it.
std::unique_ptr<Learner> likelihood_learner(const Rule& rule, const RuleInfo& info,
                                            const LearnerRequest& request);

}  // namespace opinfer::kit
