// The unseen series of the sources and shocks, and their laws. A term that is off would be judged
// on a series drawn blindly, so here it may also switch, with the series integrated out.

#include "model/blocks.hpp"
#include "model/series_law.hpp"

namespace opinfer::posterior {
namespace {

class UnseenSeries : public Block {
 public:
  explicit UnseenSeries(ChainState& state) : state_(state), terms_(*state.setting.terms) {}

  std::string name() const override { return "unseen_series"; }

  double log_density() override {
    double sum = 0;
    for (int k = 0; k < terms_.shared.size(); ++k) {
      if (terms_.shared[k].has_series() && state_.terms[k].acts)
        sum += log_series_density(state_, k);
    }
    return sum;
  }

  void draw_from_prior(Random& random) override {
    for (int k = 0; k < terms_.shared.size(); ++k) {
      if (terms_.shared[k].has_series()) draw_series_from_prior(state_, k, random);
    }
  }

  void update(Random& random) override {
    state_.given_slips(random);
    const bool may_switch = state_.disturbances_may_switch();
    const double seldom = state_.setting.tuning.seldom;
    for (int k = 0; k < terms_.shared.size(); ++k) {
      const SharedTerm& term = terms_.shared[k];
      if (!term.has_series()) continue;
      const bool switches = may_switch && random.chance(seldom * term.prior_probability /
                                                        state_.setting.priors.disturbance);
      if (switches || state_.terms[k].acts) update_term(k, switches, random);
    }
    if (may_switch && random.chance(seldom)) swap_source_and_mean(random);
  }

  void report(Statistics& statistics) override {
    for (int k = 0; k < terms_.shared.size(); ++k) {
      if (!terms_.shared[k].has_series()) continue;
      const TermValues& values = state_.terms[k];
      statistics.emplace_back("series_" + std::to_string(k), values.acts ? values.series[0] : 0);
      statistics.emplace_back("series_step_" + std::to_string(k),
                              values.acts ? values.law.step : 0);
    }
  }

 private:
  void set_loadings(int term, const Eigen::VectorXd& loadings) {
    for (Agent& agent : state_.agents) {
      agent.loadings[term] = loadings[agent.index];
      state_.set_term_moves(agent);
    }
    state_.outdate_evidence();
  }

  Eigen::VectorXd loadings_of(int term) const {
    Eigen::VectorXd loadings(state_.agents.size());
    for (const Agent& agent : state_.agents) loadings[agent.index] = agent.loadings[term];
    return loadings;
  }

  // Each agent's reach, its loading over the size, stays as it is. For a term that is off, it and
  // the law come from the prior (Carlin and Chib, 1995).
  void update_term(int k, bool switches, Random& random) {
    const SharedTerm& term = terms_.shared[k];
    TermValues& values = state_.terms[k];
    const std::vector<SeriesLaw> laws = series_laws(term, state_.setting);
    const bool acted = values.acts;
    Eigen::VectorXd reach = loadings_of(k) / values.size;
    if (!acted) {
      draw_loading_law(term, values, random);
      values.law = laws[random.below(laws.size())];
      for (double& own : reach)
        own = values.mean / values.size + values.disparity * random.normal();
    }
    SeriesEvidence evidence = evidence_on_series(state_, k, k, reach);

    std::vector<double> logs;
    if (state_.phase != Phase::kDisturbancesFirst) {
      logs = {switches ? std::log(Priors::kTermSizes.size()) - values.log_odds : kImpossible};
      for (const double size : Priors::kTermSizes)
        logs.push_back(evidence.log_evidence(size * term.unit, values.law));
      const int drawn = draw_index(logs, random);
      values.acts = drawn > 0;
      if (values.acts) {
        const double size = Priors::kTermSizes[drawn - 1] * term.unit;
        values.mean *= size / std::exchange(values.size, size);
        logs.clear();
        for (const SeriesLaw& law : laws) logs.push_back(evidence.log_evidence(size, law));
        values.law = laws[draw_index(logs, random)];
      }
    }
    if (values.acts) {
      evidence.log_evidence(values.size, values.law);
      values.series = evidence.draw(random);
    }
    if (acted || values.acts) set_loadings(k, (values.acts ? values.size : 0) * reach);
    state_.work += 200 * values.series.size();
  }

  // A source that follows the group's mean and a pull towards that mean explain the same moves, so
  // neither can grow while the other acts. This hands the loadings from one to the other.
  void swap_source_and_mean(Random& random) {
    const int source = terms_.first_of(Disturbance::Kind::kSource);
    const int mean = terms_.first_of(Disturbance::Kind::kGroupMean);
    std::vector<TermValues>& values = state_.terms;
    if (std::max(source, mean) == values.size() || values[source].acts == values[mean].acts) return;
    const int from = values[source].acts ? source : mean;
    if (from == mean) draw_series_from_prior(state_, source, random);

    const Eigen::VectorXd loadings = loadings_of(from);
    SeriesEvidence of_source = evidence_on_series(state_, source, from, loadings);
    const SeriesEvidence of_mean = evidence_on_series(state_, mean, from, loadings);
    const double log_odds = values[source].log_odds +
                            of_source.log_evidence(1, values[source].law) - values[mean].log_odds -
                            of_mean.log_likelihood(0 * values[source].series);
    const int to = random.chance(logistic(log_odds)) ? source : mean;
    if (to == source) values[source].series = of_source.draw(random);
    values[from].acts = false;
    values[to].acts = true;
    values[to].size = values[from].size;
    values[to].disparity = values[from].disparity;
    values[to].mean = values[from].mean;
    for (Agent& agent : state_.agents) agent.loadings[from] = 0;
    set_loadings(to, loadings);
  }

  ChainState& state_;
  const Terms& terms_;
};

}  // namespace

SeriesEvidence evidence_on_series(ChainState& state, int term, int replaced,
                                  const Eigen::VectorXd& reach) {
  const Setting& setting = state.setting;
  SeriesEvidence evidence(setting.timeline);
  for (const Agent& agent : state.agents) {
    if (!state.has_normal_errors(agent)) continue;
    const Eigen::VectorXd innovations = state.innovations(agent);
    const NoiseVariances noise = state.variances(agent);
    const double loading = agent.loadings[replaced];
    for (int row = 0; row < agent.size(); ++row) {
      if (agent.updates[row] == 0) continue;
      const Transition& it = agent.rows[row];
      const int moment = state.moment_of(it);
      evidence.add(
          moment, reach[agent.index], setting.terms->feature(setting.terms->shared[term], it),
          innovations[row] + (loading != 0 ? loading * state.term_feature(replaced, it) : 0),
          1 / noise.of_move(agent.kinds[moment],
                            setting.timeline.eccentricity(agent.index, moment)));
    }
    state.work += 200 + 30 * agent.size();
  }
  return evidence;
}

void add_unseen_series(ChainState& state, Blocks& blocks) {
  blocks.push_back(std::make_unique<UnseenSeries>(state));
}

}  // namespace opinfer::posterior
