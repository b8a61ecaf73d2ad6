#pragma once

#include <functional>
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
  int sampled_models = 0;   // How many of the estimate's samples were run to their end,
  int agreeing_models = 0;  // and how many of those have the same kind of outcome.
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
  std::vector<Disturbance::Kind> disturbances;  // The kinds that the model has.
  // For those who show it: the name of the topic, if there are several, and the words for answers.
  std::string topic;
  AnswerScale answers;
};

Prediction predict(const Estimate& estimate, const RuleSet& rules,
                   const PredictionRequest& request);

// What the long run does with the disturbances, in a sentence or two; empty where there are none.
std::string describe_disturbances(const Prediction& prediction);

// One plain sentence on the long-run outcome.
std::string describe(const LongRun& run);

}  // namespace opinfer
