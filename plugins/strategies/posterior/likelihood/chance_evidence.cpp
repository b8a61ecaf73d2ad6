// The likelihood of an agent's moves under a rule that gives possibilities m_k with probabilities
// p_k. For states it is the product of the p_k of what happened. For numbers a move y has the
// density
//
//   (1 - q) sum_k p_k N(y; m_k, s² + d_k²) + q N(y; 0, wide²),
//
// with the rule's own noise s, each possibility's deviation d_k and a rate q of outliers. While
// rival rules have a chance, the chain's noise model is given the errors of the mean, which are
// like theirs. After that it gets those of the likeliest possibility, which show disturbances far
// better. See docs/model.md, "Rules without a closed form".

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include "likelihood/conditional_evidence.hpp"
#include "likelihood/log_product.hpp"
#include "likelihood/turns.hpp"
#include "sampler/agent_evidence.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// The chance that a state is written down at random, so that no single answer rules a model out.
constexpr double kSlip = 1e-3;

class ChanceEvidence : public ConditionalEvidence {
 public:
  explicit ChanceEvidence(const EvidenceSource& source)
      : source_(source),
        rule_(source.problem.request.rules[source.rule]),
        rows_(source.problem.agents[source.design.agent]),
        deviates_(rule_.info.weighted ? source.design.candidate_count() : 0),
        next_(rows_.size()) {
    double squares = square(source.problem.data_scale.resolution);
    for (const Transition& row : rows_.transitions) situations_.push_back(row.before);
    for (const double change : rows_.change) squares += square(change);
    wide_ = 2 * std::sqrt(squares / (rows_.size() + 1));
    for (const double change : rows_.change) {
      as_outlier_.push_back(std::max(std::exp(-square(change / wide_) / 2), 1e-20));
    }
  }

  // The scores of other rules leave out a term that they share: for n used rows with the covariance
  // level² C, it is -n log level - ½ log|C|, plus the log probability of the rows without a
  // response. This rule has noise of its own, so it subtracts that term to be on their scale.
  void set_noise(const AgentNoise& noise) override {
    noise_ = noise;
    if (rule_.info.is_discrete()) return;
    const double idle = std::ranges::count(noise.whitening->precisions(), 0.0);
    used_rows_ = rows_.size() - idle;
    rivals_normaliser_ =
        -used_rows_ * std::log(noise.level) - noise.whitening->log_determinant() / 2;
    if (idle > 0) rivals_normaliser_ += log_beta_binomial(idle, rows_.size());
  }

  void set_coordinates(std::span<const double> z) override {
    z_.assign(z.begin(), z.end());
    model_ = source_.coordinates.model(z_);
    state_count_ = states_in(model_).size();
  }

  std::span<double> deviates() override { return deviates_; }

  double log_evidence(const Links& links, bool /*many*/) override {
    predict(links);
    if (rule_.info.is_discrete()) return of_states();
    if (std::ranges::equal(noise_.undisturbed, rows_.change))
      return ceiling() + of_numbers(rows_.change);
    // The disturbances are drawn under the coarser noise, so it is an even bet that they apply.
    const std::array logs{of_numbers(rows_.change), of_numbers(noise_.undisturbed)};
    return ceiling() + log_sum_exp(logs) - std::numbers::ln2;
  }

  // The factors 1 / s that of_numbers() leaves out, less the rivals' term. The rest is at most 0.
  double ceiling() const override {
    return rule_.info.is_discrete() ? 0 : -used_rows_ * std::log(level()) - rivals_normaliser_;
  }

  void explain(const Links& links, Random* /*random*/, bool firm,
               Explanation& explanation) override {
    predict(links);
    explanation.model = model_;
    for (int row = 0; row < rows_.size(); ++row) {
      const double expected =
          firm && !rule_.info.is_discrete() ? likeliest_opinion(row) : next_[row].mean();
      explanation.errors.push_back((rows_.transitions[row].after - expected) /
                                   source_.problem.data_scale.spread);
    }
    if (!rule_.info.is_discrete()) explanation.own_level = level();
  }

  Eigen::ArrayXXd state_probabilities(const Links& links) override {
    predict(links);
    const std::span<const double> states = states_in(model_);
    Eigen::ArrayXXd table(states.size(), rows_.size());
    for (int row = 0; row < rows_.size(); ++row) {
      for (int k = 0; k < states.size(); ++k) table(k, row) = recorded_chance(row, states[k]);
    }
    return table;
  }

 private:
  double level() const { return std::max(source_.coordinates.noise(z_), noise_.floor); }

  void predict(const Links& links) {
    model_.neighbours.clear();
    linked_deviates_.clear();
    for (const Link link : links) {
      model_.neighbours.push_back({source_.design.candidates[link.candidate], link.sign});
      if (!deviates_.empty()) linked_deviates_.push_back(deviates_[link.candidate]);
    }
    source_.coordinates.weigh(model_, z_, linked_deviates_);
    for (Distribution& next : next_) next.clear();
    rule_->distributions(model_, situations_, next_);
    source_.work += 400 + rows_.size() * (50 + (rule_.info.is_discrete() ? 8 : 20) * links.size());
  }

  // The possibility with the highest p_k N(y; m_k, s² + d_k²). It is moved towards the undisturbed
  // answer until the error is s / √(s² + d_k²) of what it was, and so has the deviation s.
  double likeliest_opinion(int row) const {
    const double spread = source_.problem.data_scale.spread;
    const double seen = situations_[row].own() + noise_.undisturbed[row] * spread;
    const double variance = square(level() * spread);
    const auto log_posterior = [&](const Possibility& one) {
      const double total = variance + square(one.deviation);
      return std::log(std::max(one.probability, 0.0)) -
             (std::log(total) + square(seen - one.opinion) / total) / 2;
    };
    const Possibility best = std::ranges::max(next_[row].possibilities(), {}, log_posterior);
    return std::lerp(best.opinion, seen,
                     1 - std::sqrt(variance / (variance + square(best.deviation))));
  }

  double recorded_chance(int row, double state) const {
    return kSlip / state_count_ + (1 - kSlip) * next_[row].probability_of(state);
  }

  // p(answer) f(answer) / Σ_s p(s) f(s), with f the step's factors from StateShocks.
  double tilted_chance(int row) const {
    const Transition& transition = rows_.transitions[row];
    const std::vector<double>& states = source_.shocks.states();
    const auto factors = source_.shocks.factors(transition);
    double of_answer = kSlip * kSlip;
    double total = 0;
    for (int k = 0; k < states.size(); ++k) {
      const double mass = factors[k] * recorded_chance(row, states[k]);
      if (states[k] == transition.after) of_answer = mass;
      total += mass;
    }
    return of_answer / total;
  }

  // Where agents take turns, each with the chance r, staying has the probability
  // 1 - r (1 - p_stay), and each such row stands for several.
  double of_states() const {
    const Problem& problem = source_.problem;
    const double turn = turn_probability(problem.schedule, problem.size());
    LogProduct moves;
    LogProduct waits;
    for (int row = 0; row < rows_.size(); ++row) {
      const Transition& transition = rows_.transitions[row];
      const double chance =
          source_.shocks.size() > 0 ? tilted_chance(row) : recorded_chance(row, transition.after);
      if (rows_.change[row] != 0) {
        moves.multiply(chance);
      } else {
        waits.multiply(1 - turn * (1 - chance));
      }
    }
    return moves.log() + waits_per_row(problem.schedule, problem.size()) * waits.log();
  }

  // The log of the density at the top of this file, without the factor 1 / (s √2π) of each row.
  // Where agents take turns only real moves are rows, so the law is that given a move.
  double of_numbers(std::span<const double> moves) const {
    constexpr double kNegligible = 60;
    const double per_spread = 1 / source_.problem.data_scale.spread;
    const bool given_a_move = source_.problem.schedule != Schedule::kTogether;
    const double variance = square(level());
    const double outliers = source_.coordinates.outlier_rate(z_);
    const double outlier_height = outliers * std::min(1.0, level() / wide_);
    LogProduct product;
    for (int row = 0; row < rows_.size(); ++row) {
      const double own = situations_[row].own();
      double sum = 0;
      double mass = 0;
      for (const auto& [opinion, probability, deviation] : next_[row].possibilities()) {
        if (given_a_move && opinion == own && deviation == 0) continue;
        mass += probability;
        const double total = variance + square(deviation * per_spread);
        const double surprise = square(moves[row] - (opinion - own) * per_spread) / total;
        if (surprise > kNegligible) continue;
        sum += probability * std::exp(-surprise / 2) *
               (deviation > 0 ? std::sqrt(variance / total) : 1);
      }
      product.multiply((1 - outliers) * (mass > 0 ? sum / mass : 0) +
                       outlier_height * as_outlier_[row] + 1e-100);
    }
    return product.log();
  }

  EvidenceSource source_;
  const LoadedRule& rule_;
  const AgentRows& rows_;
  std::vector<double> z_;
  std::vector<double> deviates_;
  std::vector<double> linked_deviates_;
  AgentModel model_;
  std::vector<Situation> situations_;
  std::vector<Distribution> next_;
  AgentNoise noise_;
  double state_count_ = 0;
  double wide_ = 1;
  std::vector<double> as_outlier_;  // By row.
  double used_rows_ = 0;
  double rivals_normaliser_ = 0;
};

}  // namespace

std::unique_ptr<ConditionalEvidence> chance_evidence(const EvidenceSource& source) {
  return std::make_unique<ChanceEvidence>(source);
}

}  // namespace opinfer::posterior
