#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

// The signs of a pair's two edges, with 0 for none. So it is absent, one-way or mutual.
struct PairState {
  std::int8_t forward = 0;  // From the source to the target.
  std::int8_t backward = 0;

  bool is_linked() const { return forward != 0 || backward != 0; }
  bool is_mutual() const { return forward != 0 && backward != 0; }
  bool is_negative() const { return forward < 0 || backward < 0; }
  PairState reversed() const { return {backward, forward}; }
  bool operator==(const PairState&) const = default;
};

// Two agents who may be linked. Under --directed, each direction is a pair of its own.
struct Pair {
  static constexpr int kMostStates = 7;

  int source;
  int target;
  int at_target;  // The source's place among the target's candidates.
  int at_source;  // The reverse; -1 where there can be no backward edge.
  bool is_given;  // By the user, so that it says nothing on the other pairs.
  std::int8_t state_count = 0;
  std::array<PairState, kMostStates> all_states{};

  std::span<const PairState> states() const { return std::span(all_states).first(state_count); }
  bool allows(PairState state) const;
  // Of a state as `agent` sees it, in which the forward edge is the one into it; and the reverse.
  PairState seen_by(int agent, PairState state) const {
    return agent == target ? state : state.reversed();
  }
  // The allowed state with this edge into `agent` that is most like `present`.
  PairState with_edge_into(int agent, int sign, PairState present) const;
};

// The pairs that are left to the chains.
struct SearchSpace {
  struct Agent {
    std::vector<int> candidates;  // Its possible sources, by rising index.
    std::vector<int> pairs;       // By candidate.
    int possible_sources = 0;     // Before any look at the data.
  };

  // `traceless` pairs could have had an edge that the data would not show.
  SearchSpace(const Problem& problem, const PairTable& settled, int traceless);

  std::optional<int> place_of(int source, int target) const;  // Among the target's candidates.
  std::optional<int> pair_of(int source, int target) const;

  std::vector<Agent> agents;
  std::vector<Pair> pairs;
  std::vector<int> open_pairs;   // Those with a choice.
  double informative_pairs = 0;  // On the density: neither ruled out beforehand nor traceless.
};

}  // namespace opinfer::posterior
