// First deduces what exact data prove, then samples the posterior over whatever is left open.

#include "likelihood/mixture_verdict.hpp"
#include "likelihood/results.hpp"
#include "likelihood/state_verdict.hpp"
#include "opinfer/core/warnings.hpp"
#include "opinfer/plugin/plugin.hpp"
#include "problem/wild_values.hpp"
#include "summary/movement.hpp"
#include "summary/point_estimate.hpp"
#include "summary/refine.hpp"
#include "summary/warnings.hpp"
#include "verdict/verdict.hpp"

namespace opinfer::posterior {
namespace {

class Posterior : public Strategy {
 public:
  explicit Posterior(const Options& options)
      : sampler_{.chains = options.integer("chains"), .effort = options.number("effort")},
        threshold_(options.number("edge_threshold")),
        most_candidates_(options.integer("max_candidates")) {}

  Estimate learn(const LearnRequest& request) const override {
    const std::optional<TamedPanel> tamed = without_wild_values(request.data);
    if (!tamed) return learn_from_tame(request);
    Estimate estimate = learn_from_tame(request.with_data(tamed->panel));
    warn_about(estimate, tamed->agents, request.data.agents, "wild_values",
               "{}: a lone answer far outside the group was taken for a slip, and left out. "
               "If such answers are meant, use --scale robust.");
    return estimate;
  }

 private:
  Estimate learn_from_tame(const LearnRequest& request) const {
    const Problem problem(request);
    const double effort = sampler_.effort * request.effort;
    Deductions deductions = deduce(problem, effort);
    const auto by_exact_fit =
        request.test_influence ? verdict_by_exact_fit(problem, deductions) : std::nullopt;
    const Shortlist shortlist = draw_up_shortlist(problem, most_candidates_, effort, deductions);
    const SearchSpace space(problem, deductions.pairs, deductions.traceless.size());
    Sampled sampled = sample_posterior(problem, space, deductions, shortlist, sampler_);

    std::vector<Explanation> point = point_estimate(problem, space, sampled, threshold_);
    const Outcome outcome{problem, space, deductions, sampled, point};
    const std::vector<Variant>& variants = sampled.chains.front()->variants();
    if (deductions.explained_count > 0) refit_exact_agents(problem, variants, point);
    discount_by_response(problem, variants, sampled.pooled.response_rates, point);
    const Disturbances& disturbances = sampled.chains.front()->disturbances();
    if (!outcome.is_exact() && !disturbances.any_acts() && sampled.finished &&
        sampled.pooled.observation_share > 0.5) {
      refit_whole_trajectories(problem, variants, sampled.pooled.typical_level, point);
    }

    Estimate estimate{.finished = sampled.finished};
    for (const Explanation& agent : point) estimate.model.agents.push_back(agent.model);
    estimate.model.disturbances = disturbances.model();
    for (Disturbance& disturbance : estimate.model.disturbances) {
      as_vector(disturbance.coefficients).array() *=
          as_vector(sampled.pooled.response_rates).array();
    }
    add_beliefs(outcome, estimate);
    if (!problem.is_discrete()) estimate.movement = movement_shares(outcome);
    if (request.test_influence) {
      estimate.influence = by_exact_fit            ? by_exact_fit
                           : problem.is_discrete() ? verdict_on_states(problem)
                                                   : test_influence(problem, estimate);
    }
    add_warnings(outcome, estimate);
    add_likelihood_results(outcome, estimate);
    strengthen_verdict(*this, problem, estimate);
    return estimate;
  }

  SamplerOptions sampler_;
  double threshold_;
  int most_candidates_;
};

}  // namespace
}  // namespace opinfer::posterior

OPINFER_PLUGIN(plugin) {
  plugin.add_strategy<opinfer::posterior::Posterior>({
      .name = "posterior",
      .summary =
          "Exact search on clean data and Bayesian sampling on noisy data, with probabilities.",
      .options =
          {{"effort", 1.0, "Multiplies the length of the search.", {0.01, 1000}},
           {"chains", 0, "Markov chains, which share that length; 0 chooses 1 to 8.", {0, 64}},
           {"edge_threshold",
            0.0,
            "The model keeps the edges above this probability; 0 chooses 0.4 to 0.75.",
            {0, 1}},
           {"max_candidates",
            256,
            "The most possible neighbours of an agent that the survey hands to the chains.",
            {4, 100000}}},
      .is_default = true,
      .learns_disturbances = true,
      .learns_likelihoods = true,
  });
}
