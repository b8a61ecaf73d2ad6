#pragma once

#include <span>
#include <vector>

#include "opinfer/kit/declaration.hpp"

namespace opinfer::kit {

// The two ways between a model and the flat list of its numbers that Equation::evaluate takes.
std::vector<double> values_of(const Declaration& declaration, const AgentModel& model);
AgentModel model_of(const Declaration& declaration, std::vector<Neighbour> neighbours,
                    std::span<const double> values);

// Random values, in the same order.
std::vector<double> draw_values(const Declaration& declaration, const DrawRequest& request);

}  // namespace opinfer::kit
