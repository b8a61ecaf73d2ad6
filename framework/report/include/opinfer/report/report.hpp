#pragma once

#include <filesystem>

#include "opinfer/experiment/results.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {

// Each of these reads the results that are stored in `folder`, and writes report.html and
// figures/*.svg beside them, replacing an earlier drawing. They throw InputError where the results
// are missing or damaged.

// For the folder of a learned model. Its rules draw the fitted trajectories, which are left out
// where the registry lacks one.
void write_model_report(const std::filesystem::path& folder, const Registry& registry);
// The same for results that are at hand.
void write_model_report(const std::filesystem::path& folder, const Registry& registry,
                        const Results& results);

// For the folder of a suite.
void write_suite_report(const std::filesystem::path& folder);
// The same for results that are already loaded, and perhaps changed.
void write_suite_report(const std::filesystem::path& folder, const SuiteResults& results);

}  // namespace opinfer
