#pragma once

#include <string>

#include "opinfer/experiment/suite.hpp"

namespace opinfer::cli {

// Validates the experiment, notes the files that it reads, and returns a line on its size.
std::string validated(const Experiment& experiment);

// Prints the main figures of each strategy at each point, and warns of runs that failed. Returns
// the exit status: a failure only where every run failed.
int say_suite(const SuiteResults& results);

}  // namespace opinfer::cli
