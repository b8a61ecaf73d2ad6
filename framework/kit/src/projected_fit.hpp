#pragma once

#include <memory>

#include "opinfer/linear/learner.hpp"

namespace opinfer::kit {

// Least squares for one agent under a rule that has Rule::linear_form_at, shared parameters
// included. `rule` and `info` must outlive it.
std::unique_ptr<Learner> projected_learner(const Rule& rule, const RuleInfo& info,
                                           const LearnerRequest& request,
                                           const LinearFitOptions& options);

}  // namespace opinfer::kit
