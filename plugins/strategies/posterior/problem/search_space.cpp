#include "problem/search_space.hpp"

#include <algorithm>

#include "opinfer/core/parallel.hpp"

namespace opinfer::posterior {
namespace {

bool suits(int sign, EdgeStatus status, bool may_be_negative) {
  if (sign == 0) return !is_present(status);
  return status != EdgeStatus::kAbsent && sign_of_status(status) != -sign &&
         (sign > 0 || may_be_negative);
}

void list_states(const Problem& problem, const PairTable& settled, Pair& pair) {
  const EdgeStatus forward = settled.at(pair.source, pair.target);
  const EdgeStatus backward =
      pair.at_source < 0 ? EdgeStatus::kAbsent : settled.at(pair.target, pair.source);
  const bool only_mutual = problem.request.knowledge.undirected && pair.at_source >= 0;
  const bool target_takes_negative = problem.may_have_negative_edges(pair.target);
  const bool source_takes_negative = problem.may_have_negative_edges(pair.source);
  // The two edges share a sign, unless exact data have proved otherwise.
  const bool are_opposed = sign_of_status(forward) * sign_of_status(backward) < 0;
  for (const std::int8_t one : {0, 1, -1}) {
    for (const std::int8_t other : {0, 1, -1}) {
      if ((only_mutual && one != other) || (one * other < 0 && !are_opposed)) continue;
      if (suits(one, forward, target_takes_negative) &&
          suits(other, backward, source_takes_negative))
        pair.all_states[pair.state_count++] = {one, other};
    }
  }
}

}  // namespace

bool Pair::allows(PairState state) const { return std::ranges::count(states(), state) > 0; }

PairState Pair::with_edge_into(int agent, int sign, PairState present) const {
  return std::ranges::max(states(), {}, [&](PairState state) {
    const PairState seen = seen_by(agent, state);
    return std::pair(seen.forward == sign, seen.backward == seen_by(agent, present).backward);
  });
}

SearchSpace::SearchSpace(const Problem& problem, const PairTable& settled, int traceless)
    : agents(problem.size()) {
  parallel_for(problem.size(), [&](int i) {
    agents[i].candidates = settled.possible_sources(i);
    agents[i].pairs.resize(agents[i].candidates.size());
    agents[i].possible_sources = problem.known.possible_count(i);
  });
  for (int target = 0; target < problem.size(); ++target) {
    for (int place = 0; place < agents[target].candidates.size(); ++place) {
      const int source = agents[target].candidates[place];
      const int back = problem.directed() ? -1 : place_of(target, source).value_or(-1);
      if (back >= 0 && source > target) continue;
      Pair pair{source, target, place, back, is_present(problem.known.at(source, target))};
      list_states(problem, settled, pair);
      agents[target].pairs[place] = pairs.size();
      if (back >= 0) agents[source].pairs[back] = pairs.size();
      if (pair.state_count > 1) open_pairs.push_back(pairs.size());
      pairs.push_back(pair);
    }
    informative_pairs += agents[target].possible_sources;
  }
  informative_pairs -= traceless;
  if (!problem.directed()) informative_pairs /= 2;
}

std::optional<int> SearchSpace::place_of(int source, int target) const {
  const std::vector<int>& candidates = agents[target].candidates;
  const auto place = std::ranges::lower_bound(candidates, source);
  if (place == candidates.end() || *place != source) return {};
  return place - candidates.begin();
}

std::optional<int> SearchSpace::pair_of(int source, int target) const {
  const std::optional<int> place = place_of(source, target);
  if (!place) return {};
  return agents[target].pairs[*place];
}

}  // namespace opinfer::posterior
