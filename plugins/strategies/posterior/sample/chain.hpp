#pragma once

#include "model/blocks.hpp"
#include "start/start.hpp"

namespace opinfer::posterior {

// One Markov chain: a state, and the blocks that update it in turn.
struct Chain {
  Chain(const Setting& setting, const Start& start, Random stream);

  void iterate();
  void restart_from(const Chain& other);
  void refresh();  // After a parameter was set from outside.

  // The joint density of all unknowns and the answers, up to a constant.
  double log_density();

  Random random;
  ChainState state;
  Blocks blocks;
  std::vector<Parameter*> parameters;  // All that the agents share.
};

}  // namespace opinfer::posterior
