#pragma once

#include "opinfer/experiment/metrics.hpp"
#include "opinfer/io/stored_model.hpp"
#include "opinfer/plugin/strategy.hpp"

namespace opinfer::cli {

// "62 edges (4 negative); 10 degroot, 10 repelling"
std::string describe_model(const Model& model);

// Prints the rules and the network found, the held-out error, the scores and the warnings.
void say_model(const StoredModel& stored, const StrategyInfo& strategy,
               const std::optional<Truth>& truth, const std::vector<Warning>& already_said = {});

}  // namespace opinfer::cli
