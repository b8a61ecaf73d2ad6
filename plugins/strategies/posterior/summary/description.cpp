#include "summary/description.hpp"

#include <numeric>

#include "evidence/rule_evidence.hpp"

namespace opinfer::posterior {
namespace {

// Features that are not opinions have loadings in spreads.
double data_unit_of(const SharedTerm& term, double spread) {
  return term.is_pull() || term.kind == Disturbance::Kind::kMomentum ? 1 : spread;
}

// An agent under a rule of chance holds a loading, but it does not act.
double loading_of(const ChainState& state, const Agent& agent, int term) {
  return state.has_normal_errors(agent) ? agent.loadings[term] : 0;
}

// The coefficient of the term's first effect.
double pull_of(const ChainState& state, const Agent& agent, int term) {
  const PersonalValues& values = agent.personal[term];
  if (values.grade == 0 || !state.has_normal_errors(agent)) return 0;
  const PersonalEffect& pull = state.setting.terms->personal[term].effects.front();
  return Priors::kPersonalStrengths[values.grade] *
         (pull.mean + pull.deviation * values.deviates(0, 0));
}

Disturbance shared_disturbance(const ChainState& state, int index) {
  const Timeline& timeline = state.setting.timeline;
  const double spread = state.setting.spread();
  const SharedTerm& term = state.setting.terms->shared[index];
  Disturbance out{.kind = term.kind, .input = term.input, .lead = term.lead};
  for (const Agent& agent : state.agents)
    out.coefficients.push_back(loading_of(state, agent, index) * data_unit_of(term, spread));
  if (!term.has_series()) return out;

  const std::vector<double>& means = timeline.opening_means;
  for (int k = 0; k < timeline.trajectories(); ++k) {
    std::vector<double>& series = out.unseen.emplace_back();
    for (int t = 0; t + 1 < timeline.length(k); ++t) {
      const double value = state.terms[index].series[timeline.moment(k, t)];
      series.push_back(term.is_pull() ? means[k] + spread * value : value);
    }
  }
  out.law = state.terms[index].law;
  if (!term.is_pull()) return out;
  out.law.centre = std::accumulate(means.begin(), means.end(), 0.0) / means.size();
  out.law.starts_at_group = true;
  out.law.deviation *= spread;
  out.law.step *= spread;
  return out;
}

// The level is where the term's move vanishes.
void place_levels(const ChainState& state, int term, Disturbance& level) {
  const Timeline& timeline = state.setting.timeline;
  for (int k = 0; k < timeline.trajectories(); ++k) {
    State& places = level.unseen.emplace_back(state.opinions.trajectories[k].anchors());
    std::ranges::replace_if(places, is_missing, timeline.opening_means[k]);
  }
  level.law.deviation =
      state.setting.terms->personal[term].effects.back().deviation * state.setting.spread();
  for (const Agent& agent : state.agents) {
    const double pull = level.coefficients[agent.index];
    for (int row = 0; row < agent.size() && pull > 0; ++row) {
      const Transition& it = agent.rows[row];
      level.unseen[it.trajectory][agent.index] =
          it.before.own() + state.personal_move(agent, term, it) * state.setting.spread() / pull;
    }
  }
}

}  // namespace

AgentModel agent_model_in(const ChainState& state, const Agent& agent) {
  AgentModel model = state.rule_of(agent).model();
  model.rule = state.setting.rule_name(state.variant_of(agent).rule);
  return model;
}

Model model_in(const ChainState& state) {
  Model model{.schedule = state.setting.problem.schedule};
  for (const Agent& agent : state.agents) model.agents.push_back(agent_model_in(state, agent));
  if (!state.setting.terms) return model;
  for (int k = 0; k < state.terms.size(); ++k) {
    if (state.terms[k].acts) model.disturbances.push_back(shared_disturbance(state, k));
  }
  for (int k = 0; k < state.setting.terms->personal.size(); ++k) {
    const PersonalTerm& term = state.setting.terms->personal[k];
    Disturbance out{.kind = term.kind};
    // A stored level is a point to which the agent is drawn, so its pull must be above 0.
    for (const Agent& agent : state.agents) {
      const double pull = pull_of(state, agent, k);
      out.coefficients.push_back(
          pull == 0 ? 0 : std::max(pull, Priors::kPersonalStrengths[agent.personal[k].grade] / 10));
    }
    if (std::ranges::max(out.coefficients) == 0) continue;
    if (term.kind == Disturbance::Kind::kLevel) place_levels(state, k, out);
    model.disturbances.push_back(std::move(out));
  }
  return model;
}

bool is_about(const DisturbanceBelief& belief, const SharedTerm& term) {
  return belief.kind == term.kind && belief.input == term.input && belief.lead == term.lead;
}

std::vector<DisturbanceBelief> disturbances_in(const ChainState& state) {
  std::vector<DisturbanceBelief> result;
  if (!state.setting.terms) return result;
  const double share = 1.0 / state.agents.size();
  for (int k = 0; k < state.terms.size(); ++k) {
    const SharedTerm& term = state.setting.terms->shared[k];
    if (result.empty() || !is_about(result.back(), term))
      result.push_back({term.kind, term.input, term.lead});
    if (!state.terms[k].acts) continue;
    double mean = 0;
    for (const Agent& agent : state.agents) mean += share * loading_of(state, agent, k);
    // A shock and its loadings may both change sign.
    if (term.kind == Disturbance::Kind::kShock) mean = std::abs(mean);
    result.back().probability = 1;
    result.back().effect += mean * data_unit_of(term, state.setting.spread());
  }
  for (int k = 0; k < state.setting.terms->personal.size(); ++k) {
    const PersonalTerm& term = state.setting.terms->personal[k];
    DisturbanceBelief& belief = result.emplace_back(DisturbanceBelief{term.kind});
    for (const Agent& agent : state.agents) {
      const double pull = pull_of(state, agent, k);
      if (pull != 0) belief.probability = 1;
      belief.effect += share * pull;
    }
  }
  return result;
}

Eigen::VectorXd moves_by(const ChainState& state, const Agent& agent, Disturbance::Kind kind) {
  Eigen::VectorXd moves = Eigen::VectorXd::Zero(agent.size());
  for (int row = 0; row < agent.size() && state.has_normal_errors(agent); ++row) {
    for (int k = 0; k < state.terms.size(); ++k) {
      if (state.terms[k].acts && state.setting.terms->shared[k].kind == kind)
        moves[row] += agent.loadings[k] * state.term_feature(k, agent.rows[row]);
    }
    for (int k = 0; k < agent.personal.size(); ++k) {
      if (state.setting.terms->personal[k].kind == kind)
        moves[row] += state.personal_move(agent, k, agent.rows[row]);
    }
  }
  return moves.cwiseProduct(agent.updates);
}

}  // namespace opinfer::posterior
