#pragma once

#include <string>
#include <vector>

#include "opinfer/analysis/prediction.hpp"
#include "opinfer/experiment/configuration.hpp"
#include "opinfer/io/results.hpp"

namespace opinfer::cli {

// What the user asked of `predict`, with names turned into indices.
struct PredictionTask {
  PredictionRequest request;
  std::string origin;          // Where the start comes from, in words.
  std::vector<State> history;  // The data up to the start, in the user's units.
};

// Throws InputError for an unknown name, a cut where there is no edge, or a missing start.
PredictionTask prediction_task(const Configuration& configuration, const Results& results);

}  // namespace opinfer::cli
