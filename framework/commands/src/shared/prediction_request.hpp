#pragma once

#include <string>
#include <vector>

#include "opinfer/analysis/prediction.hpp"
#include "opinfer/experiment/configuration.hpp"
#include "opinfer/io/results.hpp"

namespace opinfer::cli {

struct TopicTask {
  PredictionRequest request;
  std::string topic;           // Empty where there is only one.
  std::vector<State> history;  // The data up to the start, in the user's units.
};

// What the user asked of `predict`, with names turned into indices.
struct PredictionTask {
  std::string origin;  // Where the start comes from, in words.
  std::vector<std::string> unstated_inputs;
  std::vector<Warning> warnings;
  std::vector<TopicTask> topics;
};

// Throws InputError for an unknown name, a cut where there is no edge, or a missing start.
PredictionTask prediction_task(const Configuration& configuration, const Results& results);

}  // namespace opinfer::cli
