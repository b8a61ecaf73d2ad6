#include "sample/graph_moves.hpp"

#include "evidence/agent_evidence.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kLowestScore = -1e200;  // Finite, so that a chain can leave an impossible start.

}  // namespace

void GraphMoves::run(Random& random) {
  prior_.recount();
  scores_.clear();
  for (const Agent& agent : state_.agents) {
    AgentEvidence& evidence = state_.evidence(agent.index);
    evidence.attend(random);
    scores_.push_back(std::max(evidence.score(agent.links), kLowestScore));
  }
  // Where each score costs a fit of the rule, further sweeps would save nothing either.
  const Tuning& tuning = state_.setting.tuning;
  const bool is_dear = space_.open_pairs.size() > tuning.cached_pairs ||
                       (!state_.uses_stand_in && state_.setting.problem.capabilities.stand_in >= 0);
  for (int k = 0; k < (is_dear ? 1 : tuning.sweeps); ++k) sweep(random);
  for (const Agent& agent : state_.agents)
    state_.evidence(agent.index).draw_attended_variant(random);
}

// The chance of a visit does not depend on the pair's state, so a skip is a valid step too.
void GraphMoves::sweep(Random& random) {
  constexpr int kVisitsPerLook = 256;  // At the clock.
  const Tuning& tuning = state_.setting.tuning;
  int visits = 0;
  for (const int index : space_.open_pairs) {
    const double draw = random.uniform();
    if (draw > tuning.least_visit && square(draw / tuning.visits) > state_.doubts[index]) continue;
    if (++visits % kVisitsPerLook == 0 && state_.setting.problem.should_stop()) return;
    visit(index, random);
    const Pair& pair = space_.pairs[index];
    try_swap(pair.at_source < 0 || random.chance(0.5) ? pair.target : pair.source, random);
  }
  state_.work += 5 * space_.open_pairs.size() + 200 * visits;
}

double GraphMoves::score_with(int agent, int candidate, int sign) {
  Links& links = touched_.front().links;
  links.clear();
  bool is_placed = sign == 0;
  for (const Link link : state_.agents[agent].links) {
    if (link.candidate >= candidate && !std::exchange(is_placed, true))
      links.push_back({candidate, sign});
    if (link.candidate != candidate) links.push_back(link);
  }
  if (!is_placed) links.push_back({candidate, sign});
  return state_.evidence(agent).score(links);
}

// A Gibbs step on the pair's state. Its conditional probabilities are kept, since their mean
// estimates an edge's probability with less variance than the drawn states do.
void GraphMoves::visit(int index, Random& random) {
  const Pair& pair = space_.pairs[index];
  const PairState present = state_.pairs[index];
  // The score of each end, by the sign of the edge into it.
  std::array<double, 3> of_target{kMissing, kMissing, kMissing};
  std::array<double, 3> of_source = of_target;
  of_target[present.forward + 1] = scores_[pair.target];
  of_source[present.backward + 1] = scores_[pair.source];

  prior_.count(pair, present, -1);
  std::array<double, Pair::kMostStates> masses{};
  double most = kImpossible;
  for (int k = 0; k < pair.state_count; ++k) {
    const PairState state = pair.all_states[k];
    double& target = of_target[state.forward + 1];
    double& source = of_source[state.backward + 1];
    if (is_missing(target)) target = score_with(pair.target, pair.at_target, state.forward);
    if (is_missing(source)) source = score_with(pair.source, pair.at_source, state.backward);
    masses[k] = prior_.log_odds(pair, state) + (target - scores_[pair.target]) +
                (source - scores_[pair.source]);
    most = std::max(most, masses[k]);
  }
  double total = 0;
  double surprise = 0;
  for (int k = 0; k < pair.state_count; ++k) {
    const double log_mass = masses[k] - most;
    total += masses[k] = log_mass > -37 ? std::exp(log_mass) : 0;  // The rest is lost in rounding.
    surprise -= masses[k] > 0 ? masses[k] * log_mass : 0;
  }
  if (state_.is_adapting()) state_.entropies[index] = surprise / total + std::log(total);

  PairOdds odds{};
  PairState drawn = present;
  double left = random.uniform();
  for (int k = 0; k < pair.state_count; ++k) {
    const PairState state = pair.all_states[k];
    const double probability = masses[k] / total;
    if (state.forward != 0)
      (state.forward > 0 ? odds[0].positive : odds[0].negative) += probability;
    if (state.backward != 0)
      (state.backward > 0 ? odds[1].positive : odds[1].negative) += probability;
    if (left >= 0 && left < probability) drawn = state;
    left -= probability;
    if (state == present && state_.is_adapting()) {
      state_.doubts[index] += state_.forgetting * (1 - probability - state_.doubts[index]);
    }
  }
  state_.odds[index] = odds;
  prior_.count(pair, drawn, 1);
  if (drawn == present) return;
  state_.set_pair(index, drawn);
  scores_[pair.target] = of_target[drawn.forward + 1];
  scores_[pair.source] = of_source[drawn.backward + 1];
}

std::span<GraphMoves::Touched> GraphMoves::touch(std::span<const Change> changes) {
  std::size_t count = 0;
  const auto set = [&](int agent, int candidate, int sign) {
    std::size_t place = 0;
    while (place < count && touched_[place].agent != agent) ++place;
    if (place == count) {
      touched_[count].agent = agent;
      touched_[count++].links = state_.agents[agent].links;
    }
    set_link(touched_[place].links, candidate, sign);
  };
  for (const auto [index, state] : changes) {
    const Pair& pair = space_.pairs[index];
    const PairState present = state_.pairs[index];
    if (state.forward != present.forward) set(pair.target, pair.at_target, state.forward);
    if (state.backward != present.backward) set(pair.source, pair.at_source, state.backward);
  }
  return {touched_.data(), count};
}

// A Metropolis–Hastings step on several pairs at once.
void GraphMoves::propose(std::span<const Change> changes, double log_hastings, Random& random) {
  const auto is_allowed = [&](Change one) { return space_.pairs[one.pair].allows(one.state); };
  if (!std::ranges::all_of(changes, is_allowed)) return;
  double log_ratio = log_hastings;
  const std::span<Touched> touched = touch(changes);
  for (Touched& one : touched) {
    one.score = state_.evidence(one.agent).score(one.links);
    if (one.score == kImpossible) return;
    log_ratio += one.score - scores_[one.agent];
  }
  const auto recount = [&](int index, PairState from, PairState to) {
    const Pair& pair = space_.pairs[index];
    prior_.count(pair, from, -1);
    const double gain = prior_.log_odds(pair, to) - prior_.log_odds(pair, from);
    prior_.count(pair, to, 1);
    return gain;
  };
  for (const auto [index, state] : changes) log_ratio += recount(index, state_.pairs[index], state);
  if (!accepts(log_ratio, random)) {
    for (const auto [index, state] : changes) recount(index, state, state_.pairs[index]);
    return;
  }
  for (const auto [index, state] : changes) state_.set_pair(index, state);
  for (const Touched& one : touched) scores_[one.agent] = one.score;
}

// Neighbours who move alike can stand in for each other, but the way from one to the other leads
// through a much worse graph. So one link is moved in a single step; or two, which exchange their
// ends, so that the old and the new neighbour keep their degrees as well.
void GraphMoves::try_swap(int agent, Random& random) {
  const Links& links = state_.agents[agent].links;
  const SearchSpace::Agent& own = space_.agents[agent];
  if (links.empty()) return;
  // The state of the pair `from` as `seer` sees it goes to the pair `to`, as `taker` sees it.
  const auto handed = [&](int from, int seer, int to, int taker) {
    return Change{
        to, space_.pairs[to].seen_by(taker, space_.pairs[from].seen_by(seer, state_.pairs[from]))};
  };
  const int old_place = links[random.below(links.size())].candidate;
  const int new_place = random.below(own.pairs.size());
  const int dropped = own.pairs[old_place];
  const int added = own.pairs[new_place];
  if (state_.pairs[added].is_linked()) return;
  if (state_.setting.problem.directed() || random.chance(0.5)) {
    propose({{{dropped, {}}, handed(dropped, agent, added, agent)}}, 0, random);
    return;
  }

  const int gained = own.candidates[new_place];
  const int lost = own.candidates[old_place];
  const Links& theirs = state_.agents[gained].links;
  if (theirs.empty()) return;
  const int their_place = theirs[random.below(theirs.size())].candidate;
  const int also_dropped = space_.agents[gained].pairs[their_place];
  const std::optional<int> also_added =
      space_.pair_of(space_.agents[gained].candidates[their_place], lost);
  if (!also_added || state_.pairs[*also_added].is_linked()) return;
  // This way picked one of the links into `gained`, and the way back picks one of those into
  // `lost`.
  const int links_back =
      state_.agents[lost].links.size() + (state_.pairs[dropped].is_mutual() ? 0 : 1);
  propose({{{dropped, {}},
            handed(dropped, agent, added, agent),
            {also_dropped, {}},
            handed(also_dropped, gained, *also_added, lost)}},
          std::log(1.0 * theirs.size() / links_back), random);
}

}  // namespace opinfer::posterior
