#pragma once

#include "opinfer/core/random.hpp"
#include "opinfer/experiment/generator.hpp"

namespace opinfer::generate {

// The terms, with their unseen values for every trajectory. Each has a stream of its own, so
// switching one on changes no other.
std::vector<Disturbance> draw_disturbances(const GeneratorOptions& options, int agents,
                                           const Random& random);

// The recorded inputs of one trajectory, as in Trajectory::inputs, and their names.
std::vector<std::vector<State>> draw_inputs(const GeneratorOptions& options, int agents,
                                            const Random& random);
std::vector<std::string> input_names(const GeneratorOptions& options);

}  // namespace opinfer::generate
