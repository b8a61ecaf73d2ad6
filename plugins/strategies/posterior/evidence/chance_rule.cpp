// A rule that gives possibilities m_l with probabilities p_l. For states, the likelihood is the
// product of the probabilities of what happened, tilted by any shock. For numbers a move y has the
// density
//
//   (1 - q) Σ_l p_l N(y; m_l, s² + d_l²) + q N(y; 0, wide²),
//
// with the rule's own noise s, each possibility's deviation d_l and a rate q of outliers. See
// docs/model.md, "Rules without a closed form".

#include "evidence/rule_evidence.hpp"
#include "problem/turns.hpp"

namespace opinfer::posterior {
namespace {

class ChanceRule : public RuleEvidence {
 public:
  explicit ChanceRule(const EvidenceSource& source)
      : source_(source),
        state_(source.state),
        setting_(state_.setting),
        agent_(source.agent),
        rule_(setting_.problem.request.rules[source.variant.rule]),
        coordinates_(setting_.coordinates[source.variant.rule]),
        states_(coordinates_.states()),
        per_spread_(1 / setting_.spread()),
        wide_(2 * std::max(setting_.problem.move_size, setting_.least_noise)) {}

  void reset() override {
    const std::vector<double>& z = source_.values().coordinates;
    model_ = coordinates_.model(z);
    is_weighed_ = false;
    state_.work += 300;
    if (rule_.info.is_discrete()) return;
    variance_ = square(coordinates_.noise(z)) + square(state_.floor_of(agent_));
    outlier_rate_ = coordinates_.outlier_rate(z);
  }

  double log_evidence(const Links& links) override {
    return log_density(links) - (rule_.info.is_discrete() ? 0 : source_.whitening.log_normaliser());
  }

  double own_log_density() override { return log_density(agent_.links); }
  double log_likelihood() override { return log_evidence(agent_.links); }

  const RulePrior& prior() override {
    const std::span<const Distribution> next = predict(agent_.links);
    prior_.mean.resize(agent_.size());
    prior_.loadings.resize(agent_.size(), 0);
    for (int row = 0; row < agent_.size(); ++row)
      prior_.mean[row] = (next[row].mean() - agent_.rows[row].before.own()) * per_spread_;
    return prior_;
  }

  double move(const Situation& now) override {
    return (predict(now).mean() - now.own()) * per_spread_;
  }

  AgentModel model() override {
    weigh(agent_.links);
    return model_;
  }

  Chance chance_of(const Transition& row) override {
    const Distribution& next = predict(row.before);
    if (rule_.info.is_discrete()) return {std::log(tilted_chance(row, next, row.after)), 0};
    const double mean = next.mean();
    double variance = variance_;
    for (const auto& [opinion, probability, deviation] : next.possibilities())
      variance += probability * (square(opinion - mean) + square(deviation)) * square(per_spread_);
    return {std::log(density(row, next)), (row.after - mean) * per_spread_ / std::sqrt(variance)};
  }

  double draw_next(const Transition& row, Random& random) override {
    const Distribution& next = predict(row.before);
    if (rule_.info.is_discrete()) {
      std::vector<double> logs;
      logs.reserve(states_.size());
      for (const double one : states_) logs.push_back(std::log(tilted_chance(row, next, one)));
      return states_[draw_index(logs, random)];
    }
    if (random.chance(outlier_rate_))
      return row.before.own() + wide_ / per_spread_ * random.normal();
    const double opinion = next.draw(random);
    return opinion + own_noise() / per_spread_ * random.normal();
  }

  double own_noise() const override { return std::sqrt(variance_); }

  Eigen::ArrayXXd state_probabilities() override {
    const std::span<const Distribution> next = predict(agent_.links);
    Eigen::ArrayXXd table(states_.size(), agent_.size());
    for (int row = 0; row < agent_.size(); ++row) {
      for (int k = 0; k < states_.size(); ++k)
        table(k, row) = untilted_chance(next[row], states_[k]);
    }
    return table;
  }

 private:
  double log_density(const Links& links) {
    const std::span<const Distribution> next = predict(links);
    if (rule_.info.is_discrete()) return of_states(next);
    LogProduct product;
    for (int row = 0; row < agent_.size(); ++row)
      product.multiply(density(agent_.rows[row], next[row]));
    return product.log();
  }

  void weigh(const Links& links) {
    if (std::exchange(is_weighed_, true) && links == weighed_links_) return;
    weighed_links_ = links;
    model_.neighbours.clear();
    linked_deviates_.clear();
    const SampledValues& values = source_.values();
    for (const Link link : links) {
      model_.neighbours.push_back({source_.candidates()[link.candidate], link.sign});
      if (rule_.info.weighted) linked_deviates_.push_back(values.weight_deviates[link.candidate]);
    }
    coordinates_.weigh(model_, values.coordinates, linked_deviates_);
  }

  std::span<const Distribution> predict(const Links& links) {
    thread_local std::vector<Situation> situations;
    thread_local std::vector<Distribution> next;
    weigh(links);
    situations.resize(agent_.size());
    next.resize(std::max<int>(next.size(), agent_.size()));
    for (int row = 0; row < agent_.size(); ++row) {
      situations[row] = agent_.rows[row].before;
      next[row].clear();
    }
    const std::span<Distribution> used = std::span(next).first(agent_.size());
    rule_->distributions(model_, situations, used);
    state_.work += 400 + agent_.size() * (50 + (rule_.info.is_discrete() ? 8 : 20) * links.size());
    return used;
  }

  const Distribution& predict(const Situation& now) {
    weigh(agent_.links);
    single_.clear();
    rule_->distributions(model_, {&now, 1}, {&single_, 1});
    state_.work += 300;
    return single_;
  }

  double untilted_chance(const Distribution& next, double state) const {
    return std::lerp(next.probability_of(state), 1.0 / states_.size(),
                     setting_.priors.random_state);
  }

  // p(state) f(state) / Σ_s p(s) f(s), with f the factors of the step's shock.
  double tilted_chance(const Transition& row, const Distribution& next, double state) const {
    if (state_.shock_size == 0) return untilted_chance(next, state);
    const auto factors = state_.shock_factors.col(state_.moment_of(row));
    double of_state = 0;
    double total = 0;
    for (int k = 0; k < states_.size(); ++k) {
      const double mass = factors[k] * untilted_chance(next, states_[k]);
      if (states_[k] == state) of_state = mass;
      total += mass;
    }
    return of_state / total;
  }

  // Where agents take turns, each with the chance r, staying has the probability
  // 1 - r (1 - p_stay), and each such row stands for several.
  double of_states(std::span<const Distribution> next) const {
    const Problem& problem = setting_.problem;
    const double turn = turn_probability(problem.schedule, problem.size());
    LogProduct moves;
    LogProduct waits;
    for (int row = 0; row < agent_.size(); ++row) {
      const double chance = tilted_chance(agent_.rows[row], next[row], agent_.rows[row].after);
      if (agent_.moves[row] != 0) {
        moves.multiply(chance);
      } else {
        waits.multiply(1 - turn * (1 - chance));
      }
    }
    return moves.log() + waits_per_row(problem.schedule, problem.size()) * waits.log();
  }

  // Where agents take turns only real moves are rows, so the law is that given a move.
  double density(const Transition& row, const Distribution& next) const {
    constexpr double kUnderflow = 1e-100;
    const auto normal = [](double error, double variance) {
      const double surprise = square(error) / variance;
      return surprise < 460 ? std::exp(-surprise / 2 - kLogRootTwoPi) / std::sqrt(variance) : 0;
    };
    const bool given_a_move = setting_.problem.schedule != Schedule::kTogether;
    double sum = 0;
    double mass = 0;
    for (const auto& [opinion, probability, deviation] : next.possibilities()) {
      if (given_a_move && opinion == row.before.own() && deviation == 0) continue;
      mass += probability;
      sum += probability * normal((row.after - opinion) * per_spread_,
                                  variance_ + square(deviation * per_spread_));
    }
    return (1 - outlier_rate_) * (mass > 0 ? sum / mass : 0) +
           outlier_rate_ * normal(row.change() * per_spread_, square(wide_)) + kUnderflow;
  }

  EvidenceSource source_;
  ChainState& state_;
  const Setting& setting_;
  Agent& agent_;
  const LoadedRule& rule_;
  const Coordinates& coordinates_;
  const std::vector<double>& states_;
  double per_spread_;
  double wide_;

  AgentModel model_;
  double variance_ = 0;
  double outlier_rate_ = 0;
  bool is_weighed_ = false;  // Whether the model has the weights of the next.
  Links weighed_links_;
  std::vector<double> linked_deviates_;
  Distribution single_;
  RulePrior prior_;
};

}  // namespace

std::unique_ptr<RuleEvidence> chance_rule(const EvidenceSource& source) {
  return std::make_unique<ChanceRule>(source);
}

}  // namespace opinfer::posterior
