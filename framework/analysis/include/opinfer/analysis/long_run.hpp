#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "opinfer/analysis/scenario.hpp"

namespace opinfer {

enum class Outcome {
  kConsensus,     // At rest, at one opinion.
  kClusters,      // At rest, with most agents sharing their opinion with another.
  kDisagreement,  // At rest, with most agents on their own.
  kCycle,
  kDivergence,
  kNotSettled,  // None of these within the horizon.
  kChance,      // The rules leave moves to chance, so there is no single outcome.
};

// "consensus", "clusters", "disagreement", "cycle", "divergence", "not_settled" or "chance".
std::string_view name_of(Outcome outcome);

struct Cluster {
  double opinion = 0;
  std::vector<int> agents;
};

// Where the model leads without noise, and with the disturbances that last.
struct LongRun {
  Outcome outcome = Outcome::kNotSettled;
  int steps = 0;                  // Until the outcome was certain.
  int period = 0;                 // Of a cycle.
  State opinions;                 // Empty unless the group comes to rest.
  std::vector<Cluster> clusters;  // The same opinions, grouped and rising.

  bool at_rest() const { return !opinions.empty(); }
};

inline constexpr int kDefaultHorizon = 50'000;

LongRun long_run(const ScenarioDynamics& dynamics, int horizon = kDefaultHorizon);

// How far the mean long-run opinion moves for each unit by which one agent's start, and its anchor
// with it, is moved a little. Empty where the group does not come to rest, or rests on a knife's
// edge, or where a large group has memory, topics or a pull to its mean. An agent who takes no part
// has kMissing.
std::optional<State> influence(const ScenarioDynamics& dynamics, const LongRun& run,
                               int horizon = kDefaultHorizon);

}  // namespace opinfer
