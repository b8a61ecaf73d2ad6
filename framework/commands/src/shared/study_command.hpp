#pragma once

#include "opinfer/experiment/experiment.hpp"
#include "opinfer/io/study.hpp"

namespace opinfer::cli {

// What `learn` and `run` do where the data has groups or conditions. Returns the exit status.
int run_study(const Experiment& experiment);

// The same without learning: it says what was read.
void check_study(const Experiment& experiment);

}  // namespace opinfer::cli
