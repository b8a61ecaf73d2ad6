#pragma once

#include "opinfer/experiment/generator.hpp"

namespace opinfer::generate {

// The options with all that the followed rules need: their states, topics, inputs, traits and
// schedule. Throws InputError where the options and the rules do not go together.
GeneratorOptions with_needs_met(GeneratorOptions options, const RuleSet& rules);

// Of the data that such options give. The states are 1, 2 and so on.
Dimensions dimensions_for(const GeneratorOptions& options);

// Names the topics, the traits and the states.
void name_dimensions(const Dimensions& dimensions, Panel& panel);

}  // namespace opinfer::generate
