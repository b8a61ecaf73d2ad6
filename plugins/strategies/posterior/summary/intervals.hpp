#pragma once

#include <map>
#include <span>
#include <vector>

#include "opinfer/plugin/rule_set.hpp"

namespace opinfer::posterior {

// 90% intervals for one agent. Each holds the point estimate.
struct Intervals {
  ByName<Range> parameters;
  std::map<int, Range> weights;  // By source.
};

// The central 90% of the values, widened to hold `point`.
Range central_range(std::vector<double> values, double point);

Intervals central_intervals(const AgentModel& point, const std::vector<const AgentModel*>& draws);

// For a rule of which there are fits but no draws: the normal approximation around the fit, under
// noise of this standard deviation.
Intervals curvature_intervals(const LoadedRule& rule, const AgentModel& point,
                              std::span<const Transition> transitions, double noise);

}  // namespace opinfer::posterior
