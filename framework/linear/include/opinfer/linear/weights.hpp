#pragma once

#include <span>
#include <vector>

#include "opinfer/plugin/rule.hpp"

// For rules that are written with a row w_i of weights.
namespace opinfer {

// sum_j w_ij x_j(t), over the neighbours and the agent itself.
double weighted_sum(const AgentModel& model, const Situation& now);

// w_ij = sign_j * strengths[j] / divisor, and the self weight that makes the row sum to 1.
AgentModel weight_row(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                      double divisor = 1);

// The sizes of the weights that came with a network, with mean 1; all 1 where it had none.
std::vector<double> relative_sizes(const std::vector<Neighbour>& neighbours);

// The draw `weight`, for RuleInfo::draws, and a row of positive weights that is made from it.
DrawSpec average_weight_spec();
AgentModel draw_average(const DrawRequest& request);

}  // namespace opinfer
