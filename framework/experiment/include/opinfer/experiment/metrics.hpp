#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/core/network.hpp"
#include "opinfer/experiment/scores.hpp"
#include "opinfer/plugin/dynamics.hpp"

namespace opinfer {

// What is known to be true, with the agents numbered as in the data.
struct Truth {
  Network network;
  std::vector<std::string> rules;    // None, or for each agent its rule or an empty name.
  std::optional<Dynamics> dynamics;  // Where the whole model is known.
  Range opinions = {-1, 1};          // Where fresh states are drawn from.
  Dimensions dimensions;             // Of the data, and so of fresh discussions.
};

Truth truth_of(const Model& model, const RuleSet& rules, Range opinions);

// Each of these adds the metrics that the truth allows; see scores.hpp.
void score_network(const Truth& truth, const Estimate& estimate, Scores& scores);
void score_rules(const Truth& truth, const Model& found, Scores& scores);
void score_prediction(const Truth& truth, const Dynamics& found, std::uint64_t seed,
                      Scores& scores);

}  // namespace opinfer
