// Where an agent has hundreds of open pairs, nearly all visits and swaps are in vain. These moves
// first ask the agents' rough evidence, AgentEvidence::promise(), which costs far less. It decides
// what is tried, and the exact evidence what is taken, so the chain keeps its target.

#include <algorithm>

#include "sampler/chain.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {

// The rough log Bayes factor of an edge against none. It must not depend on the pair's own state.
double Chain::promise(int index, int sign) {
  const Pair& pair = space_.pairs[index];
  const double of_target = agents_[pair.target].promise(pair.at_target, sign);
  return pair.at_source < 0 ? of_target
                            : of_target + agents_[pair.source].promise(pair.at_source, sign);
}

// The chance is the same whatever the pair's sign, so that skipping is a valid Gibbs step too.
bool Chain::is_worth_a_visit(int pair) {
  constexpr double kLeastChance = 0.02;
  constexpr double kLogNegative = -2;  // Such edges are rarer.
  double best = kImpossible;
  for (const int sign : {1, -1}) {
    if (space_.pairs[pair].allows(sign))
      best = std::max(best, promise(pair, sign) + (sign < 0 ? kLogNegative : 0));
  }
  const double log_odds = graph_prior_.typical_log_odds() + best;
  return random_.chance(std::max(kLeastChance, 2.5 * std::exp(log_odds / 2)));
}

// One of the agent's edges is taken out, and goes to one of the free pairs, its own among them,
// with a chance in proportion to w = exp(β promise). The way back starts from the same graph
// without the edge, so Hastings' correction is w(old) / w(new).
void Chain::try_informed_swap(int agent) {
  constexpr double kCaution = 0.7;  // β
  const Links& links = agents_[agent].links();
  const std::vector<int>& pairs = space_.agents[agent].pairs;
  if (links.empty()) return;
  const auto [old_place, sign] = links[random_.below(links.size())];
  const int dropped = pairs[old_place];
  if (!space_.pairs[dropped].may_be_absent) return;

  Links others = links;
  set_link(others, old_place, 0);
  const std::vector<Promise> own = agents_[agent].promises(others, 0, pairs.size());
  std::vector<double> logs(pairs.size(), kImpossible);
  for (int place = 0; place < pairs.size(); ++place) {
    const Pair& pair = space_.pairs[pairs[place]];
    if ((signs_[pairs[place]] != 0 && place != old_place) || !pair.allows(sign)) continue;
    logs[place] = own[place].of(sign);
    if (pair.at_source >= 0) {
      logs[place] += pair.target == agent ? agents_[pair.source].promise(pair.at_source, sign)
                                          : agents_[pair.target].promise(pair.at_target, sign);
    }
    logs[place] *= kCaution;
  }
  const int new_place = draw_index(logs, random_);
  if (new_place == old_place) return;
  propose({{{dropped, 0}, {pairs[new_place], sign}}}, logs[old_place] - logs[new_place]);
}

}  // namespace opinfer::posterior
