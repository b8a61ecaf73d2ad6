#include <fmt/format.h>

#include "opinfer/analysis/held_out.hpp"

namespace opinfer {
namespace {

std::string_view measure_of(const HeldOutForecast& forecast) {
  return forecast.accuracy ? "log loss" : "RMSE";
}

}  // namespace

std::string verdict(const HeldOutForecast& forecast) {
  const std::string still = fmt::format("\"nobody moves\" ({:.3g})", forecast.nobody_moves);
  const std::string mean = fmt::format(
      "\"everybody {}\" ({:.3g})",
      forecast.accuracy ? "copies the group" : "moves towards the mean", forecast.towards_mean);
  const std::string accuracy =
      forecast.accuracy ? fmt::format(", accuracy {:.1f}%", 100 * forecast.accuracy->model) : "";
  const std::string model = fmt::format("On held-out data the model ({} {:.3g}{})",
                                        measure_of(forecast), forecast.model, accuracy);
  if (forecast.beats_baselines()) return fmt::format("{} beats {} and {}.", model, still, mean);
  const std::string unbeaten = forecast.model < forecast.nobody_moves   ? mean
                               : forecast.model < forecast.towards_mean ? still
                                                                        : still + " or " + mean;
  return fmt::format("{} does not beat {}, so treat its edges and forecasts with caution.", model,
                     unbeaten);
}

std::string network_verdict(const HeldOutForecast& forecast) {
  if (!forecast.no_network) return "";
  const auto& [error, gain] = *forecast.no_network;
  if (gain == Range{0, 0}) {
    return "The refit on the early part found no edge, so a network adds nothing to that forecast.";
  }
  const std::string rival =
      fmt::format("Without any network, the same model has a held-out {} of {:.3g}",
                  measure_of(forecast), error);
  if (!gain) return rival + "; too little is held out to tell whether that differs.";
  const std::string_view judgement = gain->low > 0    ? "the network improves the forecasts"
                                     : gain->high < 0 ? "the network makes the forecasts worse"
                                                      : "the network brings no clear gain";
  return fmt::format("{}: {} (gain {:.2g}, 90% interval {:.2g} to {:.2g}).", rival, judgement,
                     error - forecast.model, gain->low, gain->high);
}

}  // namespace opinfer
