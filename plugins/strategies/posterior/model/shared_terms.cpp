// The disturbances that act on all agents or on none: each one's switch, and the law of its
// loadings. They are updated with every agent's coefficients integrated out, those of its rule too,
// so that a term for which the weights have made room can still switch off.

#include <fmt/format.h>

#include "evidence/rule_evidence.hpp"
#include "model/blocks.hpp"
#include "model/series_law.hpp"

namespace opinfer::posterior {
namespace {

// What one agent's moves r say on the loading of a feature f, under their precision P.
struct Projection {
  double information;  // a = fᵀP f
  double score;        // b = fᵀP r
};

// The posterior of μ ~ N(0, S²) when c_i ~ N(μ, τ²), and the Bayes factor against c = 0:
//
//   log BF = Σ [τ² b² / (1 + τ² a) - log(1 + τ² a)] / 2 + (B² / A - log(S² A)) / 2,
//
// with A = 1 / S² + Σ a / (1 + τ² a) and B = Σ b / (1 + τ² a). For a pull it is multiplied by
// 2 P(μ > 0).
struct MeanLoading {
  MeanLoading(std::span<const Projection> agents, double size, double deviation, bool is_pull) {
    double precision = 1 / square(size);
    double score = 0;
    double squares = 0;
    LogProduct widenings;
    for (const auto [a, b] : agents) {
      const double narrowing = 1 / (1 + square(deviation) * a);
      precision += a * narrowing;
      score += b * narrowing;
      squares += square(deviation * b) * narrowing;
      widenings.multiply(narrowing);
    }
    law = {score / precision, 1 / std::sqrt(precision)};
    widenings.multiply(square(law.deviation / size));
    log_bayes_factor = (squares + score * law.mean + widenings.log()) / 2;
    if (is_pull) allowed.low = -law.mean / law.deviation;
    if (is_pull) log_bayes_factor += std::numbers::ln2 + log_normal_mass(allowed);
  }

  NormalLaw law;
  Range allowed;  // In standard deviations from the mean.
  double log_bayes_factor;
};

class SharedTerms : public Block {
 public:
  explicit SharedTerms(ChainState& state) : state_(state), terms_(state.setting.terms->shared) {
    for (int k = 0; k < terms_.size(); ++k) {
      const double chance = terms_[k].prior_probability;
      const double doubt = state.setting.priors.disturbance_doubt;
      // The widening keeps the mean chance near the stated one (MacKay, 1992).
      const double log_odds =
          std::log(chance / (1 - chance)) * std::sqrt(1 + std::numbers::pi * square(doubt) / 8);
      log_odds_.emplace_back(fmt::format("{}_{}.log_odds", disturbance_name(terms_[k].kind), k),
                             NormalLaw{log_odds, doubt});
    }
  }

  std::string name() const override { return "shared_terms"; }

  std::vector<Parameter*> parameters() override {
    std::vector<Parameter*> list;
    list.reserve(log_odds_.size());
    for (Parameter& number : log_odds_) list.push_back(&number);
    return list;
  }

  void refresh() override {
    for (int k = 0; k < terms_.size(); ++k) state_.terms[k].log_odds = log_odds_[k].value;
  }

  double log_density() override {
    double sum = log_prior_of_parameters();
    for (const TermValues& values : state_.terms) {
      sum += log_logistic(values.acts ? values.log_odds : -values.log_odds);
      if (values.acts) sum += log_standard_normal(values.mean / values.size);
    }
    return sum;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    for (int k = 0; k < terms_.size(); ++k) {
      state_.terms[k].acts = random.chance(logistic(log_odds_[k].value));
      draw_loading_law(terms_[k], state_.terms[k], random);
      // The loadings' block comes before that of the series, and its features need one.
      if (terms_[k].has_series()) draw_series_from_prior(state_, k, random);
    }
  }

  void update(Random& random) override {
    state_.given_no_coefficients();
    // A term that is off seldom switches on, so most updates only renew those that act.
    const bool switches =
        state_.disturbances_may_switch() &&
        (state_.phase == Phase::kAnnealing || random.chance(state_.setting.tuning.seldom));
    std::vector<int> visited;
    for (int k = 0; k < terms_.size(); ++k) {
      if (!switches && !state_.terms[k].acts) continue;
      visited.push_back(k);
      if (!state_.terms[k].acts && terms_[k].has_series())
        draw_series_from_prior(state_, k, random);
    }
    if (!visited.empty()) {
      const std::vector<Eigen::MatrixXd> grams = grams_of(visited);
      for (int column = 0; column < visited.size(); ++column)
        update_term(visited, column, grams, switches, random);
      state_.outdate_evidence();
    }
    if (state_.phase == Phase::kConditional) return;
    for (int k = 0; k < terms_.size(); ++k) {
      Parameter& odds = log_odds_[k];
      odds.update(false, random,
                  [&] { return log_logistic(state_.terms[k].acts ? odds.value : -odds.value); });
    }
    refresh();
  }

  void report(Statistics& statistics) override {
    for (int k = 0; k < terms_.size(); ++k) {
      const TermValues& values = state_.terms[k];
      const std::string term = fmt::format("{}_{}", disturbance_name(terms_[k].kind), k);
      statistics.emplace_back(term + ".acts", values.acts ? 1 : 0);
      statistics.emplace_back(term + ".mean", values.acts ? values.mean : 0);
      statistics.emplace_back(term + ".deviation",
                              values.acts ? values.size * values.disparity : 0);
    }
  }

 private:
  // By agent, the products of these terms' features and, last, of the moves.
  std::vector<Eigen::MatrixXd> grams_of(const std::vector<int>& visited) {
    std::vector<Eigen::MatrixXd> grams;
    Eigen::MatrixXd white;
    for (const Agent& agent : state_.agents) {
      if (!state_.has_normal_errors(agent)) continue;
      const RulePrior& rule = state_.rule_of(agent).prior();
      whitening_.reset(state_, agent);
      whitening_.add_personal_terms();
      whitening_.add_rule(rule.mean, rule.loadings);
      white.resize(agent.size(), visited.size() + 1);
      for (int column = 0; column < visited.size(); ++column) {
        for (int row = 0; row < agent.size(); ++row)
          white(row, column) =
              agent.updates[row] * state_.term_feature(visited[column], agent.rows[row]);
      }
      white.rightCols(1) = whitening_.centred_moves();
      for (int column = 0; column < white.cols(); ++column) whitening_.apply(white.col(column));
      grams.emplace_back(white.transpose().lazyProduct(white));
      state_.work +=
          white.size() * (12 + std::min(whitening_.effects().size(), 12)) + 200 * white.cols();
    }
    return grams;
  }

  // Integrating out a loading N(μ, τ²) on f takes μ f from r, and P f fᵀP / (1/τ² + fᵀP f) from P.
  Projection project(const Eigen::MatrixXd& gram, const std::vector<int>& columns,
                     const std::vector<int>& visited) {
    const int others = static_cast<int>(columns.size()) - 2;
    scratch_.resize(columns.size(), columns.size());
    for (int b = 0; b < columns.size(); ++b) {
      for (int a = 0; a < columns.size(); ++a) scratch_(a, b) = gram(columns[a], columns[b]);
    }
    for (int a = 0; a < others; ++a) {
      const TermValues& other = state_.terms[visited[columns[a]]];
      scratch_.col(others + 1) -= other.mean * scratch_.col(a);
      const double pivot = 1 / square(other.disparity * other.size) + scratch_(a, a);
      for (int b = a + 1; b < others + 2; ++b)
        scratch_.col(b) -= scratch_(a, b) / pivot * scratch_.col(a);
    }
    return {std::max(scratch_(others, others), 0.0), scratch_(others, others + 1)};
  }

  // A Gibbs step on the switch, the size, the disparity and the mean together.
  void update_term(const std::vector<int>& visited, int column,
                   const std::vector<Eigen::MatrixXd>& grams, bool switches, Random& random) {
    const SharedTerm& term = terms_[visited[column]];
    TermValues& values = state_.terms[visited[column]];
    std::vector<int> columns;
    for (int other = 0; other < visited.size(); ++other) {
      if (other != column && state_.terms[visited[other]].acts) columns.push_back(other);
    }
    columns.insert(columns.end(), {column, static_cast<int>(visited.size())});
    std::vector<Projection> projections;
    projections.reserve(grams.size());
    for (const Eigen::MatrixXd& gram : grams)
      projections.push_back(project(gram, columns, visited));

    std::vector<MeanLoading> means;
    std::vector<double> logs;
    for (const double size : Priors::kTermSizes) {
      for (const double disparity : Priors::kTermDisparities) {
        means.emplace_back(projections, size * term.unit, disparity * size * term.unit,
                           term.is_pull());
        logs.push_back(means.back().log_bayes_factor);
      }
    }
    if (switches)
      values.acts =
          random.chance(logistic(values.log_odds + log_sum_exp(logs) - std::log(logs.size())));
    if (!values.acts) return;
    // At first a series needs agents who differ, or it would never find those whom it reaches.
    const int drawn = state_.phase == Phase::kDisturbancesFirst && term.has_series()
                          ? 2 * Priors::kTermDisparities.size() - 1
                          : draw_index(logs, random);
    values.size = Priors::kTermSizes[drawn / Priors::kTermDisparities.size()] * term.unit;
    values.disparity = Priors::kTermDisparities[drawn % Priors::kTermDisparities.size()];
    const MeanLoading& mean = means[drawn];
    values.mean = mean.law.mean + mean.law.deviation * draw_truncated_normal(mean.allowed, random);
  }

  ChainState& state_;
  const std::vector<SharedTerm>& terms_;
  std::vector<Parameter> log_odds_;
  Whitening whitening_;
  Eigen::MatrixXd scratch_;
};

}  // namespace

void draw_loading_law(const SharedTerm& term, TermValues& values, Random& random) {
  values.size = Priors::kTermSizes[random.below(Priors::kTermSizes.size())] * term.unit;
  values.disparity = Priors::kTermDisparities[random.below(Priors::kTermDisparities.size())];
  const double mean = values.size * random.normal();
  values.mean = term.is_pull() ? std::abs(mean) : mean;
}

void add_shared_terms(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<SharedTerms>(state));
}

}  // namespace opinfer::posterior
