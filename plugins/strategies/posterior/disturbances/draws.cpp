// The Gibbs and Metropolis steps that switch disturbances on and off. See docs/model.md,
// "Sampling".

#include <algorithm>
#include <numbers>

#include "disturbances/disturbances.hpp"
#include "disturbances/series.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// What one agent's errors r say on the coefficient of a feature z, under their precision P.
struct Projection {
  double information;  // a = zᵀP z
  double score;        // b = zᵀP r
};

// `gram` holds the products of the features and, last, of the errors. Integrating out an effect
// N(μ, τ²) on z takes μ z from r, and P z zᵀP / (1/τ² + zᵀP z) from P.
Projection project(const Eigen::MatrixXd& gram, int column, std::span<const EffectPrior> others,
                   Eigen::MatrixXd& scratch) {
  const int count = others.size();
  const auto source_of = [&](int k) {
    return k < count ? others[k].column : k == count ? column : static_cast<int>(gram.cols()) - 1;
  };
  scratch.resize(count + 2, count + 2);
  for (int a = 0; a < count + 2; ++a) {
    for (int b = 0; b < count + 2; ++b) scratch(a, b) = gram(source_of(a), source_of(b));
  }
  for (int a = 0; a < count; ++a) {
    scratch.col(count + 1) -= others[a].mean * scratch.col(a);
    const double pivot = 1 / square(others[a].deviation) + scratch(a, a);
    for (int b = a + 1; b < count + 2; ++b) {
      scratch.col(b) -= scratch(a, b) / pivot * scratch.col(a);
    }
  }
  return {std::max(scratch(count, count), 0.0), scratch(count, count + 1)};
}

// The posterior of μ ~ N(0, size²) when c_i ~ N(μ, τ²), and the Bayes factor against c = 0:
//
//   log BF = Σ [τ² b² / (1 + τ² a) - log(1 + τ² a)] / 2 + (B² / A - log(size² A)) / 2,
//
// with A = 1 / size² + Σ a / (1 + τ² a) and B = Σ b / (1 + τ² a).
struct MeanEffect {
  MeanEffect(std::span<const Projection> agents, double size, double deviation, bool positive) {
    double precision = 1 / square(size);
    double score = 0;
    for (const auto [a, b] : agents) {
      const double widening = 1 + square(deviation) * a;
      precision += a / widening;
      score += b / widening;
      log_bayes_factor += (square(deviation * b) / widening - std::log(widening)) / 2;
    }
    law = {score / precision, 1 / std::sqrt(precision)};
    log_bayes_factor += score * law.mean / 2 + std::log(law.deviation / size);
    if (positive) log_bayes_factor += std::numbers::ln2 + log_normal_cdf(law.mean / law.deviation);
  }

  NormalLaw law;
  double log_bayes_factor = 0;
};

// The laws that a series may follow, as two lists: how it starts, and how it goes on.
std::vector<SeriesLaw> other_starts(const SharedTerm& term, SeriesLaw law, int agents) {
  if (term.kind == Disturbance::Kind::kShock) return {law};
  // An outside source cannot know the opening mean better than its sampling error allows.
  const double least = 1 / std::sqrt(std::max(agents, 2));
  std::vector<SeriesLaw> laws;
  for (const double deviation : {least, std::sqrt(1.5 * least), 1.5}) {
    law.deviation = deviation;
    laws.push_back(law);
  }
  return laws;
}

std::vector<SeriesLaw> other_courses(const SharedTerm& term, const SeriesLaw& law) {
  constexpr double kFixed = 1e-3;
  const double start = law.deviation;
  if (term.kind == Disturbance::Kind::kShock) {
    return {{0, start, 0, 1}, {0, start, 0.8, 0.6}, {0, start, 1, kFixed}};
  }
  return {{0, start, 1, kFixed},
          {0, start, 1, 0.04},
          {0, start, 1, 0.15},
          {0, start, 1, 0.5},
          {0, start, 0.3, 1}};
}

SeriesLaw any_law(const SharedTerm& term, int agents, Random& random) {
  const auto any_of = [&](const std::vector<SeriesLaw>& laws) {
    return laws[random.below(laws.size())];
  };
  return any_of(other_courses(term, any_of(other_starts(term, {.deviation = 1}, agents))));
}

}  // namespace

// Each shared term's switch, size and mean, with all agents' coefficients integrated out. Given its
// series, a term that is off would be judged on a series drawn blindly; draw_series() judges it.
void Disturbances::draw_switches(const std::vector<Explanation>& agents, const NoiseModel& noise,
                                 Random& random) {
  const int count = shared_.size();
  std::vector<Eigen::MatrixXd> grams(agents.size());
  RowMatrix raw;
  RowMatrix white;
  for (int i = 0; i < agents.size(); ++i) {
    std::vector<EffectPrior> priors;
    add_personal_priors(i, priors);
    Whitening personal = noise.whitening(i);
    personal.integrate_out(terms_->features[i], priors, noise.level(i));
    raw = features(i).leftCols(count + 1);
    std::ranges::copy(agents[i].errors, raw.col(count).begin());
    personal.apply(raw, white);
    grams[i] = white.transpose().lazyProduct(white) / square(noise.level(i));
  }

  std::vector<Projection> projections(agents.size());
  Eigen::MatrixXd scratch;
  for (int k = 0; k < count; ++k) {
    const SharedTerm& term = terms_->shared[k];
    Shared& state = shared_[k];
    metropolis_steps(2, state.log_odds.value, 4 * state.log_odds.deviation, random, [&](double at) {
      return state.log_odds.log_prior(at) - std::log1p(std::exp(state.acts ? -at : at));
    });
    if (term.prior_probability == 0 || (!state.acts && (term.has_series() || held_ > 0))) continue;
    std::vector<EffectPrior> others;
    for (int other = 0; other < count; ++other) {
      const Shared& it = shared_[other];
      if (other != k && it.acts) others.push_back({other, it.mean, it.disparity * it.size});
    }
    for (int i = 0; i < agents.size(); ++i) projections[i] = project(grams[i], k, others, scratch);

    std::vector<MeanEffect> effects;
    std::vector<double> logs;
    for (const double size : kTermSizes) {
      for (const double disparity : kTermDisparities) {
        effects.emplace_back(projections, size * term.unit, disparity * size * term.unit,
                             term.is_pull());
        logs.push_back(effects.back().log_bayes_factor);
      }
    }
    const double log_odds = state.log_odds.value + log_sum_exp(logs) - std::log(logs.size());
    state.acts = held_ > 0 || draw_index(std::array{0.0, log_odds}, random) == 1;
    // While held, a series needs agents who differ, or it would never find those whom it reaches.
    const int drawn =
        held_ > 0 && term.has_series() ? 2 * kTermDisparities.size() - 1 : draw_index(logs, random);
    state.size = kTermSizes[drawn / kTermDisparities.size()] * term.unit;
    state.disparity = kTermDisparities[drawn % kTermDisparities.size()];
    const NormalLaw law = effects[drawn].law;
    state.mean = term.is_pull() ? draw_positive_normal(law.mean, law.deviation, random)
                                : law.mean + law.deviation * random.normal();
  }
}

// The term's switch, size and law with its series integrated out, and then the series. Each agent's
// reach relative to the size stays fixed; for a term that is off it comes from the prior.
void Disturbances::draw_series(int term, std::vector<Explanation>& agents, const NoiseModel& noise,
                               Random* random) {
  const SharedTerm& kind = terms_->shared[term];
  Shared& state = shared_[term];
  double mean_reach = state.mean / state.size;
  if (!state.acts) {
    mean_reach = kind.is_pull() ? std::abs(random->normal()) : random->normal();
    state.disparity = kTermDisparities[random->below(kTermDisparities.size())];
    state.law = any_law(kind, agents.size(), *random);
  }
  SeriesEvidence evidence(*terms_);
  std::vector<double> reach(agents.size());
  for (int i = 0; i < agents.size(); ++i) {
    const double coefficient = agents_[i].coefficients[term];
    reach[i] =
        state.acts ? coefficient / state.size : mean_reach + state.disparity * random->normal();
    if (state.acts) as_vector(agents[i].errors) += coefficient * feature(i, term);
    evidence.add_agent(problem_.agents[i], reach[i], terms_->features[i].col(term),
                       as_vector(agents[i].errors), noise.whitening(i), noise.level(i));
  }

  if (random != nullptr && held_ == 0) {
    std::vector<double> logs{std::log(kTermSizes.size()) - state.log_odds.value};
    for (const double size : kTermSizes) {
      logs.push_back(evidence.log_evidence(size * kind.unit, state.law));
    }
    const int drawn = draw_index(logs, *random);
    state.acts = drawn > 0;
    if (state.acts) {
      state.size = kTermSizes[drawn - 1] * kind.unit;
      const std::vector<SeriesLaw> laws = random->chance(0.5)
                                              ? other_starts(kind, state.law, agents.size())
                                              : other_courses(kind, state.law);
      logs.clear();
      for (const SeriesLaw& law : laws) logs.push_back(evidence.log_evidence(state.size, law));
      state.law = laws[draw_index(logs, *random)];
    }
    state.mean = mean_reach * state.size;
  }
  if (state.acts) {
    evidence.log_evidence(state.size, state.law);
    state.series = evidence.draw(random);
  }
  for (int i = 0; i < agents.size(); ++i) {
    agents_[i].coefficients[term] = state.acts ? state.size * reach[i] : 0;
    if (state.acts) as_vector(agents[i].errors) -= agents_[i].coefficients[term] * feature(i, term);
  }
}

// For a series s the factor is p(r) / p(r | s), which is Bayes' rule turned round (Chib, 1995).
double Disturbances::log_occam_factor(const std::vector<Explanation>& agents,
                                      const NoiseModel& noise) const {
  constexpr double kPerNumber = -1.5;  // For a term's size and mean, and an agent's grade.
  double sum = 0;
  std::vector<double> without;
  for (int k = 0; k < shared_.size(); ++k) {
    if (!shared_[k].acts) continue;
    sum += shared_[k].log_odds.mean + 2 * kPerNumber;
    if (!terms_->shared[k].has_series()) continue;
    SeriesEvidence evidence(*terms_);
    for (int i = 0; i < agents.size(); ++i) {
      const Whitening& whitening = noise.whitening(i);
      without = agents[i].errors;
      as_vector(without) += agents_[i].coefficients[k] * feature(i, k);
      evidence.add_agent(problem_.agents[i], agents_[i].coefficients[k], terms_->features[i].col(k),
                         as_vector(without), whitening, noise.level(i));
    }
    sum += evidence.log_evidence(1, shared_[k].law) - evidence.log_likelihood(shared_[k].series);
  }
  for (int k = 0; terms_ && k < terms_->personal.size(); ++k) {
    const double count = std::ranges::count_if(
        agents_, [&](const Agent& agent) { return agent.personal[k].grade > 0; });
    sum += log_beta_binomial(count, agents_.size()) + count * kPerNumber / 2;
  }
  return sum;
}

// A source that follows the group's mean and a pull towards that mean explain the same moves, so
// neither can grow while the other acts. This hands the coefficients from one to the other.
void Disturbances::swap_source_and_mean(std::vector<Explanation>& agents, const NoiseModel& noise,
                                        Random& random) {
  const int source = terms_->first_of(Disturbance::Kind::kSource);
  const int mean = terms_->first_of(Disturbance::Kind::kGroupMean);
  if (mean == shared_.size() || shared_[source].acts == shared_[mean].acts) return;
  const int from = shared_[source].acts ? source : mean;
  SeriesLaw& law = shared_[source].law;
  if (from == mean) law = any_law(terms_->shared[source], agents.size(), random);

  SeriesEvidence evidence(*terms_);
  SeriesEvidence of_mean(*terms_);
  for (int i = 0; i < agents.size(); ++i) {
    const double coefficient = agents_[i].coefficients[from];
    const Whitening& whitening = noise.whitening(i);
    as_vector(agents[i].errors) += coefficient * feature(i, from);
    evidence.add_agent(problem_.agents[i], coefficient, terms_->features[i].col(source),
                       as_vector(agents[i].errors), whitening, noise.level(i));
    of_mean.add_agent(problem_.agents[i], coefficient, feature(i, mean),
                      as_vector(agents[i].errors), whitening, noise.level(i));
  }
  const double log_of_mean =
      shared_[mean].log_odds.value +
      of_mean.log_likelihood(Eigen::VectorXd::Zero(shared_[source].series.size()));
  const double log_of_source = shared_[source].log_odds.value + evidence.log_evidence(1, law);
  const int to = draw_index(std::array{log_of_source, log_of_mean}, random) == 0 ? source : mean;
  if (to == source) shared_[source].series = evidence.draw(&random);
  shared_[from].acts = false;
  shared_[to].acts = true;
  shared_[to].size = shared_[from].size;
  shared_[to].disparity = shared_[from].disparity;
  shared_[to].mean = shared_[from].mean;
  for (int i = 0; i < agents.size(); ++i) {
    const double coefficient = std::exchange(agents_[i].coefficients[from], 0);
    agents_[i].coefficients[to] = coefficient;
    as_vector(agents[i].errors) -= coefficient * feature(i, to);
  }
}

// A Metropolis step on each agent's strengths, with its personal effects integrated out. A term is
// switched, or changes its grade, or two terms exchange theirs. The grades follow a Pólya urn, so
// one that others have is the more probable.
void Disturbances::draw_strengths(bool searching, std::vector<Explanation>& agents,
                                  const NoiseModel& noise, Random& random) {
  constexpr int kGrades = kPersonalStrengths.size();
  const int terms = terms_->personal.size();
  std::vector<std::array<double, kGrades>> urns(terms);
  for (int k = 0; k < terms; ++k) {
    // Unrecorded members are common, and while the chain searches they stand in for its gaps.
    const double of_unseen = searching ? 0.05 * agents.size() : 0.15;
    urns[k].fill(terms_->personal[k].kind == Disturbance::Kind::kUnseen ? of_unseen : 0.03);
    urns[k][0] = 1.5;
    for (const Agent& agent : agents_) ++urns[k][agent.personal[k].grade];
  }
  for (int i = 0; i < agents.size(); ++i) {
    std::vector<double>& errors = agents[i].errors;
    std::vector<Personal>& personal = agents_[i].personal;
    // Takes the agent's terms out of the errors and the urns, or with -1 puts them back.
    const auto withdraw = [&](double sign) {
      for (int k = 0; k < terms; ++k) {
        if (personal[k].grade > 0) as_vector(errors) += sign * personal_moves(i, k);
        urns[k][personal[k].grade] -= sign;
      }
    };
    const auto weigh = [&](Whitening& whitening) {
      std::vector<EffectPrior> priors;
      add_personal_priors(i, priors);
      whitening.integrate_out(terms_->features[i], priors, noise.level(i));
      double sum = whitening.squares(errors) / square(noise.level(i)) + whitening.log_determinant();
      for (int k = 0; k < terms; ++k) sum -= 2 * std::log(urns[k][personal[k].grade]);
      return -sum / 2;
    };
    withdraw(1);
    Whitening present = noise.whitening(i);
    Whitening proposed = present;
    double log_ratio = -weigh(present);
    const std::vector<Personal> kept = personal;
    int& grade = personal[random.below(terms)].grade;
    if (terms > 1 && random.chance(0.2)) {
      std::swap(personal.front().grade, personal.back().grade);
    } else {
      // From off to any grade; from a grade, as often to off as to any.
      const bool was_off = grade == 0;
      grade = !was_off && random.chance(0.5) ? 0 : 1 + random.below(kGrades - 1);
      if (was_off != (grade == 0)) log_ratio += (was_off ? 1 : -1) * std::log((kGrades - 1) / 2.0);
    }
    const bool accepted = std::log(random.uniform()) < log_ratio + weigh(proposed);
    if (!accepted) personal = kept;
    store(i, (accepted ? proposed : present).effects(errors, &random));
    withdraw(-1);
  }
}

}  // namespace opinfer::posterior
