#pragma once

#include <optional>
#include <string>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/plugin/strategy.hpp"

namespace opinfer {

// The data that a refit may see. The steps of trajectory k from first_held_out[k] on are hidden.
struct HoldOut {
  Panel training;
  std::vector<int> first_held_out;
};

// Hides the last fifth of each trajectory's steps or, where there are several trajectories and
// all are short, the last fifth of the trajectories. The topics of a discussion count as one, and
// so do the steps from one wave to the next.
HoldOut hold_out(const Panel& data);

struct HeldOutResult {
  std::optional<HeldOutForecast> forecast;
  // Why there is no forecast, or that the model does not beat the baselines. They belong with
  // Estimate::warnings.
  std::vector<Warning> warnings;
};

struct HeldOutOptions {
  // Whether to refit once more, with every edge forbidden. See StrategyInfo::learns_disturbances.
  bool no_network = false;
  // Whether errors are in the user's values, by Trajectory::value_of, or in the panel's opinions.
  bool in_user_values = false;
};

// Is the model any good? Refits the strategy, with less effort, on the early part of request.data,
// and scores the forecast of each later answer from the data up to the time before it. Through a
// gap, the model runs on by itself.
HeldOutResult held_out_forecast(const Strategy& strategy, const LearnRequest& request,
                                const HeldOutOptions& options = {});

// One plain sentence on whether the model beats the baselines.
std::string verdict(const HeldOutForecast& forecast);
// One on whether its network adds anything. Empty without HeldOutForecast::no_network.
std::string network_verdict(const HeldOutForecast& forecast);

}  // namespace opinfer
