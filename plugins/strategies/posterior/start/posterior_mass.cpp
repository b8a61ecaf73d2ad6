#include "start/posterior_mass.hpp"

#include <numeric>

#include "evidence/agent_evidence.hpp"
#include "evidence/opinion_factors.hpp"
#include "model/series_law.hpp"

namespace opinfer::posterior {
namespace {

double entropy_of_gaps(ChainState& state) {
  if (state.setting.problem.is_discrete() || state.setting.timeline.gaps.empty()) return 0;
  OpinionFactors factors(state);
  double sum = 0;
  for (const Gap& gap : state.setting.timeline.gaps) {
    factors.select(gap.agent, gap.trajectory, gap.first, gap.count);
    if (is_missing(factors.opinion(0))) continue;
    const OpinionFactors::Fit fit = factors.fit();
    if (fit.is_usable()) sum -= fit.log_proposal(fit.mean) - gap.count / 2.0;
  }
  return sum;
}

// What it takes to integrate the series out: p(moves) / p(moves | series).
double log_occam_factor_of_series(ChainState& state) {
  double sum = 0;
  for (int k = 0; k < state.terms.size(); ++k) {
    if (!state.terms[k].acts || !state.setting.terms->shared[k].has_series()) continue;
    Eigen::VectorXd loadings(state.agents.size());
    for (const Agent& agent : state.agents) loadings[agent.index] = agent.loadings[k];
    SeriesEvidence evidence = evidence_on_series(state, k, k, loadings);
    sum += evidence.log_evidence(1, state.terms[k].law) -
           evidence.log_likelihood(state.terms[k].series);
  }
  return sum;
}

}  // namespace

double log_posterior_mass(Chain& chain) {
  ChainState& state = chain.state;
  state.given_slips(chain.random);
  // Many graphs that are each improbable may together be probable.
  double sum = std::accumulate(state.entropies.begin(), state.entropies.end(), 0.0) +
               entropy_of_gaps(state) + log_occam_factor_of_series(state) -
               state.log_probability_of_kinds;
  for (const auto& block : chain.blocks) {
    const std::string name = block->name();
    if (name != "rule_shares" && name != "coefficients" && name != "slips" &&
        name != "unseen_series")
      sum += block->log_density();
  }
  std::vector<double> shares;
  for (const Agent& agent : state.agents) {
    sum -= state.log_density_of_moves(agent);
    AgentEvidence& evidence = state.evidence(agent.index);
    std::vector<double> evidences = evidence.log_evidences();
    evidence.log_shares(has_negative(agent.links), shares);
    as_vector(evidences) += as_vector(shares);
    sum += log_sum_exp(evidences) +
           (state.setting.problem.is_discrete() ? 0 : evidence.log_normaliser());
  }
  return std::isnan(sum) ? kImpossible : sum;
}

}  // namespace opinfer::posterior
