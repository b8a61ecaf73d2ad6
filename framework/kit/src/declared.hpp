#pragma once

#include <span>
#include <vector>

#include "opinfer/kit/agent.hpp"

namespace opinfer::kit {

// The two ways between a model and the flat list of its numbers that Equation::evaluate takes. An
// array has one place in that list, which is not used.
std::vector<double> values_of(const Declaration& declaration, const AgentModel& model);
AgentModel model_of(const Declaration& declaration, std::vector<Neighbour> neighbours,
                    std::span<const double> values);

// Views into the model, by the place of each parameter.
std::vector<Array> arrays_of(const Declaration& declaration, const AgentModel& model);

// Random values, in the same order.
std::vector<double> draw_values(const Declaration& declaration, const DrawRequest& request);
// Random arrays, and the states.
ByName<std::vector<double>> draw_arrays(const Declaration& declaration, const DrawRequest& request);

// The point at `place`, from 0 to 1, of a range. `unit` is the size to assume where it is
// unlimited.
double point_in(Range range, double place, double unit);

// Where a fit starts: no neighbours, and each number at `place` in its range. The sizes of the
// arrays, and the states, are those that the transitions show.
AgentModel starting_model(const RuleInfo& info, std::span<const Transition> transitions,
                          double place);

}  // namespace opinfer::kit
