#include "sampler/search_space.hpp"

#include <algorithm>

#include "opinfer/core/parallel.hpp"

namespace opinfer::posterior {

SearchSpace::SearchSpace(const Problem& problem, const PairTable& settled, int traceless_pairs) {
  const int size = problem.size();
  std::vector<std::optional<Agent>> built(size);
  parallel_for(size, [&](int i) {
    Agent agent{DesignMatrix(problem, i, settled.possible_sources(i))};
    agent.crossing_tables.resize(problem.capabilities.rules.size());
    agent.pairs.resize(agent.design.candidates.size());
    for (const int rule : problem.agents[i].rules) {
      if (const GatedMean* capability = problem.capabilities.rules[rule].bounded_confidence) {
        agent.crossing_tables[rule].emplace(problem, *capability, i, agent.design.candidates);
      }
    }
    built[i] = std::move(agent);
  });
  agents.reserve(size);
  for (std::optional<Agent>& agent : built) agents.push_back(std::move(*agent));

  for (int target = 0; target < size; ++target) {
    const std::vector<int>& candidates = agents[target].design.candidates;
    for (int place = 0; place < candidates.size(); ++place) {
      const int source = candidates[place];
      if (!problem.directed() && source > target) break;
      const EdgeStatus status = settled.at(source, target);
      Pair pair{source,
                target,
                place,
                -1,
                status == EdgeStatus::kUnknown,
                status != EdgeStatus::kNegative,
                status != EdgeStatus::kPositive && problem.may_have_negative_edges(target)};
      agents[target].pairs[place] = pairs.size();
      if (!problem.directed()) {
        const std::vector<int>& theirs = agents[source].design.candidates;
        pair.at_source = std::ranges::lower_bound(theirs, target) - theirs.begin();
        pair.may_be_negative &= problem.may_have_negative_edges(source);
        agents[source].pairs[pair.at_source] = pairs.size();
      }
      if (pair.may_be_absent || (pair.may_be_positive && pair.may_be_negative)) {
        open_pairs.push_back(pairs.size());
      }
      pairs.push_back(pair);
    }
    agents[target].possible_sources = problem.known.possible_count(target);
    informative_pairs += agents[target].possible_sources;
  }
  if (!problem.directed()) informative_pairs /= 2;
  informative_pairs -= traceless_pairs;
}

std::optional<int> SearchSpace::pair_of(int source, int target) const {
  const std::vector<int>& candidates = agents[target].design.candidates;
  const auto place = std::ranges::lower_bound(candidates, source);
  if (place == candidates.end() || *place != source) return {};
  return agents[target].pairs[place - candidates.begin()];
}

}  // namespace opinfer::posterior
