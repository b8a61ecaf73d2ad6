#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "opinfer/analysis/scenario.hpp"
#include "opinfer/core/estimate.hpp"

namespace opinfer {

struct ForecastOptions {
  int steps = 20;
  double level = 0.9;  // The share of simulated futures that lies within the band.
  int draws = 400;     // How many futures are simulated.
  std::uint64_t seed = 0;
  bool start_is_observed = true;  // Then it carries the estimated observation noise.
};

struct Band {
  std::vector<State> low;
  std::vector<State> high;
};

struct Forecast {
  // The estimated model without noise; states[0] is the start. Under rules of chance, the mean of
  // the simulated futures or, for discrete states, the most frequent one.
  std::vector<State> states;
  // For the opinions as they would be recorded. Empty where the estimate has neither samples nor
  // noise.
  std::optional<Band> band;
  // For discrete states, in the place of a band: the states, and how often each comes up.
  std::vector<double> levels;
  std::vector<std::vector<State>> probabilities;  // [step][level][agent]
};

// Rolls the model forward with its disturbances, whose unseen series each future draws from their
// law. `rules` must hold those of the estimate's samples too. A model that
// diverges gives fewer steps than were asked for: the forecast ends before numbers overflow.
Forecast forecast(const Estimate& estimate, const RuleSet& rules, const Scenario& scenario,
                  const ForecastOptions& options = {});

}  // namespace opinfer
