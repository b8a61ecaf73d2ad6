#pragma once

#include <vector>

#include "sampler/chain.hpp"

namespace opinfer::posterior {

// Means over the states that a chain visited after its warm-up, or over chains.
struct PosteriorMeans {
  static PosteriorMeans of_state(Chain& chain);
  void add(const PosteriorMeans& other);
  double expected_links() const;
  double sure_links() const;  // Those with a probability of 0.9 or more.

  int count = 0;
  std::vector<SignOdds> pairs;
  std::vector<std::vector<double>> variants;  // Probabilities, by agent and variant.
  std::vector<double> levels;                 // By agent, in spreads.
  std::vector<double> response_rates;         // By agent.
  double typical_level = 0;
  double observation_share = 0;
  double density = 0;
  double log_posterior = 0;
  std::vector<DisturbanceBelief> disturbances;
  std::vector<std::vector<double>> effects;  // The draws behind each of those.
  std::vector<double> personal_switches;
  std::vector<double> learned;  // These two by Chain::learned().
  std::vector<double> learned_squares;
  std::vector<Model> models;  // Some of the states themselves.
};

}  // namespace opinfer::posterior
