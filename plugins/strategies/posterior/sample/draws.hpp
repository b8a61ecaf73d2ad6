#pragma once

#include <vector>

#include "sample/chain.hpp"

namespace opinfer::posterior {

// What is averaged for each agent.
struct AgentMeans {
  Eigen::VectorXd variants;  // Probabilities.
  Eigen::VectorXd personal;  // That each personal term acts.
  double log_level = 0;
  double noise = 0;    // The standard deviation of its errors, in spreads.
  double repeats = 0;  // As a share of its moves.
  double wild_answers = 0;
};

// The draws of one chain after its warm-up.
class ChainDraws {
 public:
  // Every iteration counts towards the edges, and every `thinning`-th towards the rest.
  ChainDraws(int thinning, int wanted_models)
      : thinning_(thinning), wanted_models_(wanted_models) {}

  void add(Chain& chain);
  void end_batch(const SearchSpace& space);

  int iterations = 0;
  std::vector<PairOdds> odds;                   // Means, as of the last batch.
  std::vector<std::vector<float>> batch_means;  // Of both edges of each open pair.

  // By quantity: the log density, the number of edges, and then Chain::parameters.
  std::vector<std::vector<double>> traces;
  std::vector<AgentMeans> agents;
  Noise noise;  // In spreads, and without the rounding.
  std::vector<DisturbanceBelief> disturbances;
  std::vector<std::vector<double>> effects;  // The draws behind each of those.
  std::vector<Model> models;                 // Evenly spaced.

 private:
  void add_thinned(Chain& chain);

  int thinning_;
  int wanted_models_;
  int model_spacing_ = 1;
  int in_batch_ = 0;
  std::vector<PairOdds> batch_sums_;
};

// These use as many draws or batches of each chain as all have.
Diagnostics diagnose(const std::vector<ChainDraws>& chains, const Chain& any);
// The Monte Carlo errors of both edges of each open pair.
std::vector<double> edge_errors(const std::vector<ChainDraws>& chains);
// The same as diagnose().converged, but it ends at the first doubt.
bool have_converged(const std::vector<ChainDraws>& chains, const Tuning& tuning);

}  // namespace opinfer::posterior
