#pragma once

#include <optional>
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

Figure forecast_figure(const Prediction& prediction, const std::vector<State>& history);
std::optional<Figure> influence_figure(const Prediction& prediction);

std::string forecast_csv(const Prediction& prediction);
std::string long_run_csv(const Prediction& prediction);
std::string outcome_csv(const Prediction& prediction);

}  // namespace opinfer::report
