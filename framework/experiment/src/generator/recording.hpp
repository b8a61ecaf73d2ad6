#pragma once

#include "opinfer/core/random.hpp"
#include "opinfer/experiment/generator.hpp"

namespace opinfer::generate {

// A stream for each purpose, so that no setting disturbs what another one draws.
struct RecordingStreams {
  Random noise;
  Random dropouts;
  Random habits;  // Heaping and unchanged answers.
};

// Turns true opinions into what is written down.
void write_down(Trajectory& trajectory, const GeneratorOptions& options, RecordingStreams random);

}  // namespace opinfer::generate
