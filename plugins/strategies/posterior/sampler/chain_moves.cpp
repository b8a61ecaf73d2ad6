// The moves of a chain on the graph. Given all that the agents share, they sample
//
//   p(graph) Π_i Z_i(neighbours of i),
//
// with Z_i the agent's evidence. See docs/model.md, "Sampling".

#include <algorithm>

#include "sampler/chain.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {

std::span<Chain::Touched> Chain::touch(std::span<const Change> changes) {
  std::size_t count = 0;
  const auto set = [&](int agent, int candidate, int sign) {
    std::size_t place = 0;
    while (place < count && touched_[place].agent != agent) ++place;
    if (place == count) {
      touched_[count].agent = agent;
      touched_[count++].links = agents_[agent].links();
    }
    set_link(touched_[place].links, candidate, sign);
  };
  for (const auto [index, sign] : changes) {
    const Pair& pair = space_.pairs[index];
    set(pair.target, pair.at_target, sign);
    if (pair.at_source >= 0) set(pair.source, pair.at_source, sign);
  }
  return {touched_.data(), count};
}

// The change in log p(graph) + Σ log Z_i. No score can exceed its ceiling, so this stops with
// kImpossible once the agents not yet scored have too little room to reach `of_interest`.
double Chain::log_ratio(std::span<const Change> changes, double of_interest) {
  double ratio = 0;
  for (const auto [pair, sign] : changes)
    ratio += graph_prior_.change(space_.pairs[pair], signs_[pair], sign);
  for (const auto [pair, sign] : changes)
    graph_prior_.change(space_.pairs[pair], sign, signs_[pair]);

  const std::span<Touched> touched = touch(changes);
  const auto room_of = [&](const Touched& one) {
    return std::clamp(agents_[one.agent].ceiling() - scores_[one.agent], 0.0, 1e9);
  };
  double room = 0;
  for (const Touched& one : touched) room += room_of(one);
  for (const Touched& one : touched) {
    if (ratio + room < of_interest) return kImpossible;
    room -= room_of(one);
    const double score = agents_[one.agent].score(one.links);
    if (score == kImpossible) return kImpossible;
    ratio += std::min(score - scores_[one.agent], 1e300);
  }
  return ratio;
}

void Chain::commit(std::span<const Change> changes) {
  for (const Touched& one : touch(changes)) {
    scores_[one.agent] = agents_[one.agent].score(one.links);
    agents_[one.agent].set_links(one.links);
  }
  for (const auto [pair, sign] : changes) {
    graph_prior_.change(space_.pairs[pair], std::exchange(signs_[pair], sign), sign);
  }
}

// A Metropolis–Hastings step. Drawing the threshold first lets log_ratio() stop early.
void Chain::propose(std::span<const Change> changes, double log_hastings) {
  const double threshold = std::log(random_.uniform()) - log_hastings;
  if (log_ratio(changes, threshold) > threshold) commit(changes);
}

void Chain::set_signs(const std::vector<int>& signs) {
  for (int pair = 0; pair < signs.size(); ++pair) {
    if (signs[pair] != signs_[pair]) commit({{{pair, signs[pair]}}});
  }
}

void Chain::expect(int pair, SignOdds odds, int visits) {
  odds_[pair] = odds;
  const bool expected = visits > 0 && odds.present() > 0.5;
  doubts_[pair] = {visits * std::abs(odds.present() - static_cast<double>(expected)), visits,
                   expected};
}

// A Gibbs step on the pair's sign. Its conditional probabilities are kept, since their mean
// estimates the edge's probability with less variance than the drawn signs do.
void Chain::visit(int pair) {
  constexpr double kNegligible = -7;
  std::array<double, 3> logs{kImpossible, kImpossible, kImpossible};
  const bool may_change = !informed_ || is_worth_a_visit(pair);
  for (const int sign : {-1, 0, 1}) {
    if (sign == signs_[pair]) {
      logs[sign + 1] = 0;
    } else if (may_change && space_.pairs[pair].allows(sign)) {
      logs[sign + 1] = log_ratio({{{pair, sign}}}, kNegligible);
    }
  }
  const double total = log_sum_exp(logs);
  const SignOdds odds = odds_[pair] = {std::exp(logs[2] - total), std::exp(logs[0] - total)};
  Doubt& doubt = doubts_[pair];
  doubt.surprise += std::abs(odds.present() - static_cast<double>(doubt.expected));
  ++doubt.visits;
  const double draw = random_.uniform();
  int sign = draw < odds.positive ? 1 : draw < odds.present() ? -1 : 0;
  if (logs[sign + 1] == kImpossible) sign = signs_[pair];
  if (sign != signs_[pair]) commit({{{pair, sign}}});
}

// Neighbours who move alike can stand in for each other, but the way from one to the other leads
// through a much worse graph. So one edge is moved in a single step; or two, which exchange their
// ends, so that the old and the new neighbour keep their degrees as well.
void Chain::try_swap(int agent) {
  const Links& links = agents_[agent].links();
  const SearchSpace::Agent& own = space_.agents[agent];
  if (links.empty()) return;
  const Link old_link = links[random_.below(links.size())];
  const int new_place = random_.below(own.pairs.size());
  const int dropped = own.pairs[old_link.candidate];
  const int added = own.pairs[new_place];
  if (signs_[added] != 0 || !space_.pairs[dropped].may_be_absent ||
      !space_.pairs[added].allows(old_link.sign)) {
    return;
  }
  if (space_.pairs[added].at_source < 0 || random_.chance(0.5)) {
    propose({{{dropped, 0}, {added, old_link.sign}}});
    return;
  }

  const int gained = own.design.candidates[new_place];
  const int lost = own.design.candidates[old_link.candidate];
  const Links& theirs = agents_[gained].links();
  if (theirs.empty()) return;
  const Link their_link = theirs[random_.below(theirs.size())];
  const int fourth = space_.agents[gained].design.candidates[their_link.candidate];
  const std::optional<int> last_pair = space_.pair_of(fourth, lost);
  if (!last_pair) return;
  const int also_dropped = space_.agents[gained].pairs[their_link.candidate];
  const int also_added = *last_pair;
  if (signs_[also_added] != 0 || !space_.pairs[also_dropped].may_be_absent ||
      !space_.pairs[also_added].allows(their_link.sign)) {
    return;
  }
  // Hastings' correction: this way picked one of the links of `gained`, and the way back picks one
  // of those of `lost`. So the ratio is multiplied by degree(gained) / degree(lost).
  propose(
      {{{dropped, 0}, {added, old_link.sign}, {also_dropped, 0}, {also_added, their_link.sign}}},
      std::log(1.0 * theirs.size() / agents_[lost].links().size()));
}

void Chain::sweep() {
  constexpr int kVisitsPerLook = 64;  // At the clock.
  int visits = 0;
  for (const int pair : space_.open_pairs) {
    // A pair is visited with the chance 6 √p, where p estimates how often it is not as expected.
    // That does not depend on its present sign.
    const double plausible = (doubts_[pair].surprise + 0.1) / (doubts_[pair].visits + 1);
    if (!random_.chance(6 * std::sqrt(plausible))) continue;
    if (++visits % kVisitsPerLook == 0 && context_.problem.should_stop()) return;
    visit(pair);
    const Pair& ends = space_.pairs[pair];
    const int agent = ends.at_source < 0 || random_.chance(0.5) ? ends.target : ends.source;
    if (informed_) {
      // An informed swap looks at all the agent's pairs, but only through linear rules.
      constexpr double kLeastBlind = 0.02;
      if (random_.chance(5.0 / space_.agents[agent].pairs.size())) try_informed_swap(agent);
      if (!random_.chance(kLeastBlind + agents_[agent].attention().nonlinear(variants()))) continue;
    }
    // A try is wasted where it picks a settled edge, and on exact data only swaps mix at all.
    constexpr int kMostTries = 16;
    const int settled = std::ranges::count_if(agents_[agent].links(), [&](Link link) {
      return !space_.pairs[space_.agents[agent].pairs[link.candidate]].may_be_absent;
    });
    for (int k = 0; k < std::min(1 + 4 * settled, kMostTries); ++k) try_swap(agent);
  }
}

}  // namespace opinfer::posterior
