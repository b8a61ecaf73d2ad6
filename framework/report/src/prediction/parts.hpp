#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "draw/canvas.hpp"
#include "opinfer/analysis/prediction.hpp"

namespace opinfer::report {

// Those who take part, the most influential first.
std::vector<int> by_influence(const Projection& projection);
// Missing where the group does not come to rest.
double long_run_opinion(const Projection& projection, int agent);
double mean_long_run_opinion(const Projection& projection);

// For discrete states: how probable the forecast one is, by step and agent.
std::vector<State> certainty_of(const Forecast& forecast);

Figure forecast_figure(const Prediction& prediction, const std::vector<State>& history);
std::optional<Figure> influence_figure(const Prediction& prediction);

// Each takes a prediction for each topic.
std::string forecast_csv(std::span<const Prediction> predictions);
std::string state_probabilities_csv(std::span<const Prediction> predictions);
std::string long_run_csv(std::span<const Prediction> predictions);
std::string outcome_csv(std::span<const Prediction> predictions);

}  // namespace opinfer::report
