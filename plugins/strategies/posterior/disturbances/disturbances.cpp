// The state of the disturbances, and the order in which it is drawn.

#include "disturbances/disturbances.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "sampler/probability.hpp"

namespace opinfer::posterior {

Disturbances::Disturbances(const Problem& problem, std::shared_ptr<const Terms> terms)
    : problem_(problem), terms_(std::move(terms)), agents_(problem.size()) {
  if (!terms_) return;
  for (const SharedTerm& term : terms_->shared) {
    const std::string name =
        fmt::format("{}_{}.log_odds", disturbance_name(term.kind), shared_.size());
    const double odds = std::max(term.prior_probability, 1e-9) / (1 - term.prior_probability);
    Shared& state = shared_.emplace_back(Shared{{name, std::log(odds) - 0.5, 1.5}});
    state.size = kTermSizes[1] * term.unit;
    if (!term.has_series()) continue;
    state.law = term.kind == Disturbance::Kind::kSource ? SeriesLaw{0, 1.5, 1, 0.15}
                                                        : SeriesLaw{0, 1, 0, 1};
    state.series.setZero(terms_->first_steps.back());
  }
  for (Agent& agent : agents_) {
    agent.coefficients.setZero(shared_.size());
    agent.personal.resize(terms_->personal.size());
  }
}

bool Disturbances::hold_on(int updates, Random& random) {
  held_ = updates;
  for (int k = 0; k < shared_.size(); ++k) {
    const SharedTerm& term = terms_->shared[k];
    shared_[k].acts = term.prior_probability > 0 && term.kind != Disturbance::Kind::kGroupMean;
    for (double& value : shared_[k].series) value = 0.3 * random.normal();
  }
  return !shared_.empty();
}

double Disturbances::update(std::vector<Explanation>& agents, const NoiseModel& noise,
                            bool searching, Random& random) {
  if (!terms_) return 0;
  // Where nothing acts, a look now and then is enough.
  constexpr double kLookChance = 0.3;
  if (!searching && !any_acts() && !random.chance(kLookChance)) return 0;
  draw_switches(agents, noise, random);
  draw_coefficients(agents, noise, &random);
  int passes = 2;
  for (int k = 0; k < shared_.size(); ++k) {
    const SharedTerm& term = terms_->shared[k];
    if (!term.has_series() ||
        !(shared_[k].acts || (held_ == 0 && random.chance(3 * term.prior_probability)))) {
      continue;
    }
    draw_series(k, agents, noise, &random);
    passes += 2;
  }
  if (held_ > 0) {
    --held_;
  } else {
    if (random.chance(0.3)) swap_source_and_mean(agents, noise, random);
    draw_strengths(searching, agents, noise, random);
    passes += 2;
  }
  double work = 0;
  for (const AgentRows& rows : problem_.agents) work += passes * (400 + 50 * rows.size());
  return work;
}

void Disturbances::fit(std::vector<Explanation>& agents, const NoiseModel& noise) {
  if (!terms_) return;
  draw_coefficients(agents, noise, nullptr);
  for (int k = 0; k < shared_.size(); ++k) {
    if (shared_[k].acts && terms_->shared[k].has_series()) draw_series(k, agents, noise, nullptr);
  }
}

void Disturbances::list_learned(std::vector<Learned*>& list) {
  for (Shared& state : shared_) list.push_back(&state.log_odds);
}

bool Disturbances::any_acts() const {
  const auto is_disturbed = [](const Agent& agent) {
    return std::ranges::any_of(agent.personal, [](const Personal& one) { return one.grade > 0; });
  };
  return std::ranges::any_of(shared_, &Shared::acts) || std::ranges::any_of(agents_, is_disturbed);
}

std::vector<int> Disturbances::acting_terms() const {
  std::vector<int> terms;
  for (int k = 0; k < shared_.size(); ++k) {
    if (shared_[k].acts) terms.push_back(k);
  }
  return terms;
}

Eigen::VectorXd Disturbances::switch_off(int term) {
  shared_[term].acts = false;
  Eigen::VectorXd coefficients(agents_.size());
  for (int i = 0; i < agents_.size(); ++i)
    coefficients[i] = std::exchange(agents_[i].coefficients[term], 0);
  return coefficients;
}

void Disturbances::switch_on(int term, const Eigen::VectorXd& coefficients) {
  shared_[term].acts = true;
  for (int i = 0; i < agents_.size(); ++i) agents_[i].coefficients[term] = coefficients[i];
}

bool Disturbances::hears_unseen(int agent) const {
  for (int k = 0; k < agents_[agent].personal.size(); ++k) {
    if (terms_->personal[k].kind == Disturbance::Kind::kUnseen)
      return agents_[agent].personal[k].grade > 0;
  }
  return false;
}

Eigen::VectorXd Disturbances::feature(int agent, int term) const {
  Eigen::VectorXd values = terms_->features[agent].col(term);
  if (!terms_->shared[term].has_series()) return values;
  const std::vector<Transition>& rows = problem_.agents[agent].transitions;
  for (int row = 0; row < rows.size(); ++row) {
    values[row] += shared_[term].series[terms_->step_of(rows[row])];
  }
  return values;
}

RowMatrix Disturbances::features(int agent) const {
  RowMatrix values = terms_->features[agent];
  for (int k = 0; k < shared_.size(); ++k) {
    if (shared_[k].acts && terms_->shared[k].has_series()) values.col(k) = feature(agent, k);
  }
  return values;
}

void Disturbances::add_personal_priors(int agent, std::vector<EffectPrior>& priors) const {
  for (int k = 0; k < agents_[agent].personal.size(); ++k) {
    const double strength = kPersonalStrengths[agents_[agent].personal[k].grade];
    if (strength == 0) continue;
    for (EffectPrior prior : terms_->personal[k].effects) {
      prior.mean *= strength;
      prior.deviation *= strength;
      priors.push_back(prior);
    }
  }
}

Whitening Disturbances::whitening(int agent, const NoiseModel& noise) const {
  std::vector<EffectPrior> priors;
  for (int k = 0; k < shared_.size(); ++k) {
    const Shared& state = shared_[k];
    if (state.acts) priors.push_back({k, state.mean, state.disparity * state.size});
  }
  add_personal_priors(agent, priors);
  Whitening result = noise.whitening(agent);
  if (!priors.empty()) result.integrate_out(features(agent), priors, noise.level(agent));
  return result;
}

// Replaces the agent's personal effects, and the shared coefficients that are among `values`.
void Disturbances::store(int agent, const std::vector<EffectValue>& values) {
  Agent& state = agents_[agent];
  for (Personal& personal : state.personal) personal.values.clear();
  for (const EffectValue& value : values) {
    if (value.column < shared_.size()) state.coefficients[value.column] = value.value;
    for (int k = 0; k < state.personal.size(); ++k) {
      if (std::ranges::count(terms_->personal[k].effects, value.column, &EffectPrior::column) > 0) {
        state.personal[k].values.push_back(value);
      }
    }
  }
}

void Disturbances::draw_coefficients(std::vector<Explanation>& agents, const NoiseModel& noise,
                                     Random* random) {
  const bool acts = any_acts();
  for (int i = 0; i < agents.size(); ++i) {
    agents_[i].coefficients.setZero();
    store(i, acts ? whitening(i, noise).effects(agents[i].errors, random)
                  : std::vector<EffectValue>{});
    if (acts) as_vector(agents[i].errors) -= moves(i);
  }
}

Eigen::VectorXd Disturbances::personal_moves(int agent, int term) const {
  const RowMatrix& columns = terms_->features[agent];
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(columns.rows());
  for (const auto [column, first, rows, value] : agents_[agent].personal[term].values) {
    sum.segment(first, rows) += value * columns.col(column).segment(first, rows);
  }
  return sum;
}

Eigen::VectorXd Disturbances::moves(int agent) const {
  const Agent& state = agents_[agent];
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(problem_.agents[agent].size());
  for (int k = 0; k < shared_.size(); ++k) {
    if (shared_[k].acts) sum += state.coefficients[k] * feature(agent, k);
  }
  for (int k = 0; k < state.personal.size(); ++k) {
    if (state.personal[k].grade > 0) sum += personal_moves(agent, k);
  }
  return sum;
}

Eigen::VectorXd Disturbances::moves(int agent, Disturbance::Kind kind) const {
  const Agent& state = agents_[agent];
  Eigen::VectorXd sum = Eigen::VectorXd::Zero(problem_.agents[agent].size());
  for (int k = 0; k < shared_.size(); ++k) {
    if (terms_->shared[k].kind == kind) sum += state.coefficients[k] * feature(agent, k);
  }
  for (int k = 0; k < state.personal.size(); ++k) {
    if (terms_->personal[k].kind == kind) sum += personal_moves(agent, k);
  }
  return sum;
}

std::vector<double> Disturbances::sensitivities() const {
  std::vector<double> result(agents_.size());
  for (int i = 0; i < agents_.size(); ++i) {
    for (int k = 0; k < shared_.size(); ++k) {
      const Disturbance::Kind kind = terms_->shared[k].kind;
      if (kind == Disturbance::Kind::kMomentum) result[i] += agents_[i].coefficients[k];
      if (kind == Disturbance::Kind::kSource || kind == Disturbance::Kind::kGroupMean) {
        result[i] -= agents_[i].coefficients[k];
      }
    }
    for (const Personal& personal : agents_[i].personal) {
      for (const EffectValue& effect : personal.values) {
        const int column = effect.column - static_cast<int>(shared_.size());
        if (column == Terms::kAnchorGap || column == Terms::kMeanGap) result[i] -= effect.value;
      }
    }
  }
  return result;
}

}  // namespace opinfer::posterior
