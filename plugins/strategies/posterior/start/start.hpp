#pragma once

#include <optional>
#include <vector>

#include "model/state.hpp"
#include "start/survey/shortlist.hpp"

// Heuristics may choose where the chains start, and nothing else.
namespace opinfer::posterior {

struct Start {
  // No edge that is not known, and much noise.
  explicit Start(const Setting& setting);
  // What the exact search and the survey found.
  Start(const Setting& setting, const Deductions& deductions, const Shortlist& shortlist);

  // Edges and disturbances can explain the same moves, and whichever comes first tends to stay. So
  // the chains of one run start with different ones.
  Start for_chain(int chain) const;
  void apply(ChainState& state, Random& random) const;

  std::vector<PairState> pairs;
  std::vector<PairOdds> odds;
  std::vector<float> doubts;
  std::vector<bool> is_exact;  // By agent.
  Deferred deferred = Deferred::kNothing;
  std::optional<Disturbance::Kind> lone_term;  // If set, no other disturbance starts on.
  Range floors;                                // Between which the floor of the noise is annealed.
};

}  // namespace opinfer::posterior
