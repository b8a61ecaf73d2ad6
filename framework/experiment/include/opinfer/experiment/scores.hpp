#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string_view>

#include "opinfer/core/model.hpp"

namespace opinfer {

// The names of the metrics, which are also the columns of results.csv.
namespace metric {

// Over ordered pairs of different agents, signs ignored.
inline constexpr std::string_view kTpr = "tpr";
inline constexpr std::string_view kFpr = "fpr";
inline constexpr std::string_view kPrecision = "precision";
inline constexpr std::string_view kF1 = "f1";
inline constexpr std::string_view kAuc = "auc";  // Of the edge probabilities.
// Over the true edges that were found.
inline constexpr std::string_view kSignAccuracy = "sign_accuracy";
inline constexpr std::string_view kRuleAccuracy = "rule_accuracy";
// Followed by a rule's name: the accuracy among the agents that truly follow it.
inline constexpr std::string_view kRuleAccuracyOf = "rule_accuracy.";
// Mean absolute errors over the agents whose rule was found.
inline constexpr std::string_view kParameterError = "parameter_error";
inline constexpr std::string_view kWeightError = "weight_error";
// One step from each of 50 fresh states; a norm over all agents, as in the paper.
inline constexpr std::string_view kPredictionRmse = "prediction_rmse";
inline constexpr std::string_view kCalibrationError = "calibration_error";
// The share of real edges among those given 0.9 or more.
inline constexpr std::string_view kConfidentPrecision = "confident_precision";
// The errors of HeldOutForecast, which need no truth.
inline constexpr std::string_view kHeldOutRmse = "held_out_rmse";
inline constexpr std::string_view kNobodyMovesRmse = "nobody_moves_rmse";
inline constexpr std::string_view kTowardsMeanRmse = "towards_mean_rmse";
inline constexpr std::string_view kNoNetworkRmse = "no_network_rmse";
// The same for discrete states.
inline constexpr std::string_view kHeldOutLogLoss = "held_out_log_loss";
inline constexpr std::string_view kNobodyMovesLogLoss = "nobody_moves_log_loss";
inline constexpr std::string_view kTowardsMeanLogLoss = "towards_mean_log_loss";
inline constexpr std::string_view kNoNetworkLogLoss = "no_network_log_loss";
inline constexpr std::string_view kHeldOutAccuracy = "held_out_accuracy";
inline constexpr std::string_view kInfluencePValue = "influence_p_value";
// 1 where that p-value is at most 0.05 and 0 otherwise, so its mean is the test's size or power.
inline constexpr std::string_view kInfluenceFound = "influence_found";
inline constexpr std::string_view kPairsLinked = "pairs_linked";  // The share of all ordered pairs.
inline constexpr std::string_view kSureEdges = "sure_edges";      // How many have 0.9 or more.
inline constexpr std::string_view kEdges = "edges";               // Found, counting each direction.
inline constexpr std::string_view kWarnings = "warnings";
inline constexpr std::string_view kSeconds = "seconds";  // Wall time of the strategy alone.
// The most memory that the whole process has held so far.
inline constexpr std::string_view kPeakMegabytes = "peak_megabytes";

}  // namespace metric

// The ordered pairs whose edge probability lies in one tenth of [0, 1].
struct CalibrationBin {
  std::int64_t pairs = 0;
  std::int64_t real = 0;
  double probability_sum = 0;

  bool operator==(const CalibrationBin&) const = default;
};

struct Calibration {
  std::array<CalibrationBin, 10> bins;

  void add(double probability, bool real);
  // Many pairs of one probability: so many with an edge, and so many without.
  void add(double probability, std::int64_t real, std::int64_t unreal);
  Calibration& operator+=(const Calibration& other);
  // The mean, over pairs, of the gap between their bin's mean probability and its share of edges.
  double expected_error() const;
  // Empty where no pair was given 0.9 or more.
  std::optional<double> confident_precision() const;

  bool operator==(const Calibration&) const = default;
};

struct Scores {
  // A metric that does not apply, such as a regression's rule accuracy, is left out.
  ByName<double> metrics;
  std::optional<Calibration> calibration;  // From a strategy with edge probabilities.

  bool operator==(const Scores&) const = default;
};

}  // namespace opinfer
