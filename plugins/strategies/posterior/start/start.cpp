#include "start/start.hpp"

#include "model/series_law.hpp"
#include "start/exact/confidence_bound.hpp"
#include "start/first_guess.hpp"

namespace opinfer::posterior {
namespace {

SignOdds odds_of(int sign, double probability) {
  return {static_cast<float>(sign > 0 ? probability : 0),
          static_cast<float>(sign < 0 ? probability : 0)};
}

// Latent opinions start from a guess, and the answers that look wild start as such.
void guess_opinions(ChainState& state) {
  const Setting& setting = state.setting;
  const auto guess = [&](const Gap& gap) {
    for (int t = gap.first; t < gap.first + gap.count; ++t)
      state.opinions.trajectories[gap.trajectory].states[t][gap.agent] =
          setting.timeline.guess_in(gap, t);
  };
  for (const Gap& gap : setting.timeline.gaps) {
    if (gap.place != Gap::kThroughout) guess(gap);
  }
  for (int k = 0; k < setting.answers.trajectories.size(); ++k) {
    const std::vector<State>& answers = setting.answers.trajectories[k].states;
    const std::vector<State>& tame = setting.problem.request.data.trajectories[k].states;
    for (int t = 0; t < answers.size() && &answers != &tame; ++t) {
      for (Agent& agent : state.agents) {
        if (is_missing(answers[t][agent.index]) || !is_missing(tame[t][agent.index])) continue;
        guess({agent.index, k, t, 1});
        agent.roundings[setting.timeline.moment(k, t)] = kWildAnswer;
      }
    }
  }
}

}  // namespace

Start::Start(const Setting& setting)
    : doubts(setting.space.pairs.size(), 1),
      is_exact(setting.problem.size()),
      floors{setting.least_noise, setting.problem.high_noise()} {
  for (const Pair& pair : setting.space.pairs) {
    const PairState first = pairs.emplace_back(pair.states().front());
    odds.push_back({odds_of(first.forward, 1), odds_of(first.backward, 1)});
  }
}

Start::Start(const Setting& setting, const Deductions& deductions, const Shortlist& shortlist)
    : Start(setting) {
  const Problem& problem = setting.problem;
  const SearchSpace& space = setting.space;
  const auto link = [&](int index, int target, std::int8_t sign) {
    const Pair& pair = space.pairs[index];
    const bool is_mutual = !deductions.pairs.directed() && pair.allows({sign, sign});
    pairs[index] =
        is_mutual ? PairState{sign, sign} : pair.with_edge_into(target, sign, pairs[index]);
    odds[index] = {odds_of(pairs[index].forward, 1), odds_of(pairs[index].backward, 1)};
  };
  for (const auto& [source, target, probability, sign, trusted] : shortlist.entries) {
    const std::optional<int> index = space.pair_of(source, target);
    if (!index) continue;
    if (probability > 0.5) {
      link(*index, target, sign);
    } else if (!pairs[*index].is_linked() && space.pairs[*index].allows(pairs[*index])) {
      odds[*index] = {odds_of(1, probability),
                      odds_of(1, space.pairs[*index].at_source < 0 ? 0 : probability)};
      // The chains spend their visits on the pairs that the survey leaves in doubt.
      if (trusted) doubts[*index] = probability + square(shortlist.doubt) / 10;
    }
  }
  for (int i = 0; i < problem.size(); ++i) {
    is_exact[i] = deductions.explained[i] || (setting.is_exact && !problem.agents[i].ever_moves());
    for (const Neighbour& source : deductions.explained[i].value_or(std::vector<Neighbour>{})) {
      if (const std::optional<int> index = space.pair_of(source.agent, i))
        link(*index, i, source.sign);
    }
  }
  if (problem.is_discrete() && shortlist.entries.empty()) {
    for (const int index : imitating_pairs(problem, space)) {
      if (!pairs[index].is_linked()) link(index, space.pairs[index].target, 1);
    }
  }
  // After a survey the floor starts near its noise, since a higher one would undo its work.
  if (shortlist.level > 0 && !setting.is_exact)
    floors.high = std::clamp(shortlist.level * (1 + shortlist.doubt) / 2, floors.low, floors.high);
}

// An unseen series that is off has no reach, and without reach nothing shows its course. A hub then
// imitates it, and other terms that start beside it share its work. So each kind starts on alone in
// one chain. The other terms are slow to come once the edges are there, so they start with those.
Start Start::for_chain(int chain) const {
  using enum Disturbance::Kind;
  const std::array<std::pair<Deferred, std::optional<Disturbance::Kind>>, 4> openings{
      {{Deferred::kEdges, kSource},
       {Deferred::kDisturbances, {}},
       {Deferred::kNothing, {}},
       {Deferred::kNothing, kShock}}};
  Start own = *this;
  std::tie(own.deferred, own.lone_term) = openings[chain % openings.size()];
  return own;
}

void Start::apply(ChainState& state, Random& random) const {
  const Setting& setting = state.setting;
  for (int index = 0; index < pairs.size(); ++index) state.set_pair(index, pairs[index]);
  state.odds = odds;
  state.doubts = doubts;
  state.noise_floor = deferred == Deferred::kEdges ? floors.low : floors.high;
  state.typical_level = setting.is_exact ? setting.least_noise : floors.high;
  state.deferred = deferred;
  state.uses_stand_in = setting.problem.capabilities.stand_in >= 0;
  if (setting.parts.latent_opinions) guess_opinions(state);
  for (Agent& agent : state.agents) {
    agent.is_exact = is_exact[agent.index];
    agent.log_level = std::log(state.typical_level);
    state.set_rows(agent);
    // An exact fit may need a bound that a draw from the prior would seldom hit.
    for (const int rule : setting.problem.agents[agent.index].rules) {
      const GatedMean* gate = setting.capability(rule).bounded_confidence;
      if (gate == nullptr || !agent.is_exact) continue;
      std::vector<int> sources;
      for (const Link link : agent.links)
        sources.push_back(setting.space.agents[agent.index].candidates[link.candidate]);
      agent.sampled[rule].coordinates = {
          std::log(best_bound(setting.problem, *gate, agent.index, sources))};
    }
  }
  for (int k = 0; k < state.terms.size(); ++k) {
    const SharedTerm& term = setting.terms->shared[k];
    TermValues& values = state.terms[k];
    values.acts =
        lone_term ? k == setting.terms->first_of(*lone_term)
                  : deferred == Deferred::kNothing && term.kind != Disturbance::Kind::kGroupMean;
    values.size = Priors::kTermSizes[1] * term.unit;
    if (!term.has_series()) continue;
    const std::vector<SeriesLaw> laws = series_laws(term, setting);
    values.law = term.is_pull() ? laws[laws.size() - 3] : laws.front();
    values.series.resize(setting.timeline.moments());
    for (double& value : values.series) value = 0.3 * random.normal();
  }
}

}  // namespace opinfer::posterior
