#include "model/state.hpp"

#include <algorithm>
#include <numeric>

#include "evidence/agent_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {

ChainState::ChainState(const Setting& model_setting)
    : setting(model_setting),
      opinions(setting.timeline.bridged),
      answers(&setting.answers),
      agents(setting.problem.size()),
      pairs(setting.space.pairs.size()),
      odds(pairs.size()),
      doubts(pairs.size(), 1),
      entropies(pairs.size()),
      log_shares(setting.variants.size()),
      weight_laws(setting.problem.capabilities.rules.size()),
      coordinate_laws(weight_laws.size()),
      terms(setting.terms ? setting.terms->shared.size() : 0),
      noise_floor(setting.least_noise),
      evidence_epochs_(agents.size()) {
  const int moments = setting.timeline.moments();
  for (int i = 0; i < agents.size(); ++i) {
    Agent& agent = agents[i];
    agent.index = i;
    agent.sampled.resize(weight_laws.size());
    agent.loadings.setZero(terms.size());
    agent.personal.resize(setting.terms ? setting.terms->personal.size() : 0);
    agent.kinds.resize(moments);
    agent.slips.resize(setting.parts.slips ? moments : 0);
    agent.roundings.resize(setting.parts.latent_opinions ? moments : 0);
    set_rows(agent);
    evidence_.push_back(std::make_unique<AgentEvidence>(*this, agent));
  }
}

ChainState::~ChainState() = default;

void ChainState::copy_unknowns(const ChainState& other) {
  for (int k = 0; k < opinions.trajectories.size(); ++k)
    std::ranges::copy(other.opinions.trajectories[k].states,
                      opinions.trajectories[k].states.begin());
  opinions_have_moved = other.opinions_have_moved;
  pairs = other.pairs;
  odds = other.odds;
  entropies = other.entropies;
  terms = other.terms;
  for (Agent& agent : agents) {
    agent = other.agents[agent.index];
    set_rows(agent);
    evidence_[agent.index]->attend_also(*other.evidence_[agent.index]);
  }
  for (int pair = 0; pair < doubts.size(); ++pair)
    doubts[pair] = std::max(doubts[pair], other.doubts[pair]);
  given_no_coefficients();
}

bool ChainState::has_normal_errors(const Agent& agent) const {
  // While annealing, the noise is kept fitted for the rivals of a mixture.
  return variant_of(agent).kind != Variant::kChance ||
         (phase <= Phase::kAnnealing && !setting.problem.is_discrete());
}

void ChainState::given_coefficients(Random& random) {
  if (drawn_ == kNeither) {
    for (Agent& agent : agents) draw_coefficients(*this, agent, &random);
  }
  drawn_ = kCoefficients;
}

void ChainState::given_slips(Random& random) {
  if (drawn_ == kSlips) return;
  given_coefficients(random);
  for (Agent& agent : agents) draw_slips(*this, agent, random);
  drawn_ = kSlips;
}

AgentEvidence& ChainState::evidence(int agent) {
  if (std::exchange(evidence_epochs_[agent], epoch_) != epoch_) evidence_[agent]->prepare();
  return *evidence_[agent];
}

void ChainState::outdate_rule(int variant) {
  for (const auto& evidence : evidence_) evidence->reset(variant);
}

RuleEvidence& ChainState::rule_of(const Agent& agent) const {
  return evidence_[agent.index]->rule(agent.variant);
}

void ChainState::set_rows(Agent& agent) {
  if (setting.parts.latent_opinions) {
    agent.rows = transitions_of(opinions, agent.index);
  } else {
    agent.rows = setting.problem.agents[agent.index].transitions;
  }
  agent.moves.resize(agent.size());
  agent.first_rows.assign(opinions.trajectories.size() + 1, 0);
  for (int row = 0; row < agent.size(); ++row) {
    agent.moves[row] = agent.rows[row].change() / setting.spread();
    ++agent.first_rows[agent.rows[row].trajectory + 1];
  }
  std::partial_sum(agent.first_rows.begin(), agent.first_rows.end(), agent.first_rows.begin());
  agent.rule_moves.setZero(agent.size());
  agent.term_moves.setZero(agent.size());
  set_noise(agent);
}

NoiseVariances ChainState::variances(const Agent& agent) const {
  const double variance = std::exp(2 * agent.log_level);
  // The level is that at the typical squared distance from the group, which is about a half.
  return {.process = (1 - slip_share) * variance / (1 + noise_growth / 2),
          .slip = slip_share * variance,
          .floor = square(floor_of(agent)),
          .growth = noise_growth};
}

void ChainState::set_noise(Agent& agent) {
  const NoiseVariances noise = variances(agent);
  agent.updates.resize(agent.size());
  agent.responds.resize(agent.size());
  int last = -1;
  agent.filter.set({noise.slip, agent.recovery, agent.anchoring}, agent.size(), [&](int row) {
    const int moment = moment_of(agent.rows[row]);
    const MoveKind kind = agent.kinds[moment];
    agent.updates[row] = kind < MoveKind::kRest ? 1 : 0;
    agent.responds[row] = kind < MoveKind::kRepeat ? 1 : 0;
    const bool opens = row == agent.first_rows[agent.rows[row].trajectory];
    return SlipFilter::Row{noise.of_move(kind, setting.timeline.eccentricity(agent.index, moment)),
                           opens, std::exchange(last, moment) + 1 == moment && !opens,
                           kind != MoveKind::kRepeat};
  });
  work += 50 + 15 * agent.size();
}

void ChainState::set_pair(int index, PairState state) {
  const Pair& pair = setting.space.pairs[index];
  pairs[index] = state;
  set_link(agents[pair.target].links, pair.at_target, state.forward);
  if (pair.at_source >= 0) set_link(agents[pair.source].links, pair.at_source, state.backward);
}

Eigen::VectorXd ChainState::slip_moves(const Agent& agent) const {
  Eigen::VectorXd moves(agent.size());
  for (int row = 0; row < agent.size(); ++row)
    moves[row] = slip_move(agent, moment_of(agent.rows[row]), opening_of(agent, row));
  return moves;
}

double ChainState::log_density_of_moves(const Agent& agent) const {
  if (!has_normal_errors(agent)) return rule_of(agent).own_log_density();
  const NoiseVariances noise = variances(agent);
  const Eigen::VectorXd left = innovations(agent);
  LogProduct product;
  double sum = 0;
  for (int row = 0; row < agent.size(); ++row) {
    const int moment = moment_of(agent.rows[row]);
    const double variance =
        noise.of_move(agent.kinds[moment], setting.timeline.eccentricity(agent.index, moment));
    sum -= square(left[row]) / variance / 2 + kLogRootTwoPi;
    product.multiply(variance);
  }
  return sum - product.log() / 2;
}

double ChainState::term_feature(int term, const Transition& row) const {
  const SharedTerm& kind = setting.terms->shared[term];
  return setting.terms->feature(kind, row) +
         (kind.has_series() ? terms[term].series[moment_of(row)] : 0);
}

double ChainState::personal_move(const Agent& agent, int term, const Transition& row) const {
  const PersonalValues& values = agent.personal[term];
  if (values.grade == 0) return 0;
  const std::vector<PersonalEffect>& effects = setting.terms->personal[term].effects;
  double sum = 0;
  for (int k = 0; k < effects.size(); ++k) {
    const double deviate = values.deviates(k, effects[k].by_trajectory ? row.trajectory : 0);
    sum += (effects[k].mean + effects[k].deviation * deviate) *
           setting.terms->feature(effects[k], row);
  }
  return Priors::kPersonalStrengths[values.grade] * sum;
}

double ChainState::term_move(const Agent& agent, const Transition& row) const {
  double sum = 0;
  for (int term = 0; term < terms.size(); ++term) {
    if (agent.loadings[term] != 0) sum += agent.loadings[term] * term_feature(term, row);
  }
  for (int term = 0; term < agent.personal.size(); ++term)
    sum += agent.personal[term].grade > 0 ? personal_move(agent, term, row) : 0;
  return sum;
}

void ChainState::set_term_moves(Agent& agent) const {
  agent.is_disturbed =
      !agent.loadings.isZero(0) || std::ranges::any_of(agent.personal, &PersonalValues::grade);
  for (int row = 0; row < agent.size(); ++row)
    agent.term_moves[row] = agent.is_disturbed ? term_move(agent, agent.rows[row]) : 0;
}

void ChainState::set_drawn_moves(Agent& agent) const {
  if (setting.problem.is_discrete()) return;
  const RulePrior& rule = rule_of(agent).prior();
  agent.rule_moves = rule.mean + rule.loadings.lazyProduct(agent.deviates);
  set_term_moves(agent);
}

}  // namespace opinfer::posterior
