#pragma once

#include <vector>

#include "sample/sampler.hpp"

namespace opinfer::posterior {

inline constexpr double kSure = 0.9;

// Posterior means over all chains.
struct Pooled {
  Pooled(const Setting& setting, const std::vector<ChainDraws>& chains);

  std::vector<PairOdds> odds;
  std::vector<AgentMeans> agents;
  std::vector<std::vector<double>> rules;  // Probabilities, by agent and candidate.
  std::vector<NormalLaw> parameters;       // By Chain::parameters.
  Noise noise;
  std::vector<DisturbanceBelief> disturbances;  // Each effect is given that it acts.
  std::vector<const Model*> models;

  // Counted in linked pairs.
  double expected_links = 0;
  double sure_links = 0;
  double density = 0;  // The chance of an edge on which the data say nothing.

  // The chains' own level, without the rounding.
  double typical_level() const { return std::hypot(noise.process, noise.observation); }
};

}  // namespace opinfer::posterior
