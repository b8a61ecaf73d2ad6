#pragma once

#include <vector>

#include "model/state.hpp"

namespace opinfer::posterior {

// Do an agent's surprises follow what others thought? Under the null, its whitened errors ε are
// independent and symmetric, whatever anybody thought before. So for any such earlier opinion w,
//
//   z = Σ ε w / sqrt(Σ ε² w²)
//
// keeps its law when the signs of the ε are flipped at random (Hemerik, Goeman and Finos, 2020).
class SignFlipTest {
 public:
  SignFlipTest(const Problem& problem, int resamples, Random random);

  // Adds the statistics at one draw from the null's posterior.
  void add(const ChainState& state);

  // Some pairs have a high z, with w one agent's distance from the rest.
  double pairs_p_value() const { return p_value(pairs_); }
  // Several sources together explain an agent's moves: see NetworkGain.
  double network_p_value() const { return p_value(network_); }
  // All agents together have, with w the distance to the others' mean.
  double mean_p_value() const { return p_value(mean_); }

 private:
  // How an agent's move depends on its own past, under one draw of the null.
  struct OwnDynamics {
    double momentum = 0;
    double pull = 0;         // Towards all its sources, its level and its anchor.
    double source_pull = 0;  // Towards the sources alone.
  };

  // Entry 0 is the data's own statistic.
  static double p_value(const Eigen::VectorXd& statistics);
  RowMatrix regressors(int agent) const;
  std::vector<OwnDynamics> own_dynamics(const ChainState& state) const;
  Eigen::VectorXd network_gains(const ChainState& state, int agent, const OwnDynamics& own,
                                const RowMatrix& raw) const;

  const Problem& problem_;
  std::vector<Eigen::MatrixXf> signs_;  // By agent: resample by row.
  Eigen::VectorXd pairs_;
  Eigen::VectorXd mean_;
  Eigen::VectorXd network_;
};

}  // namespace opinfer::posterior
