#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "opinfer/analysis/forecast.hpp"
#include "opinfer/analysis/long_run.hpp"

namespace opinfer {

// All that a model says about one scenario, in the user's units.
struct Projection {
  Forecast forecast;
  LongRun long_run;
  std::optional<State> influence;
  std::map<Outcome, int> sampled_outcomes;  // How many of the sampled models end in each way.
};

struct PredictionRequest {
  Scenario scenario;  // In the user's units.
  // The map between the user's values and the model's opinions, and back. It must be rising.
  std::function<double(double)> to_model = std::identity();
  std::function<double(double)> to_user = std::identity();
  ForecastOptions forecast;
  int horizon = kDefaultHorizon;
};

struct Prediction {
  std::vector<std::string> names;
  PredictionRequest request;
  Projection projection;
  std::optional<Projection> undisturbed;  // Without the scenario's holds and cuts, if it has any.
};

Prediction predict(const Estimate& estimate, const RuleSet& rules,
                   const PredictionRequest& request);

// One plain sentence on the long-run outcome.
std::string describe(const LongRun& run);

}  // namespace opinfer
