// First deduces what exact data prove, then samples the posterior over whatever is left open.

#include "opinfer/plugin/plugin.hpp"
#include "problem/wild_values.hpp"
#include "summary/movement.hpp"
#include "summary/warnings.hpp"
#include "verdict/mixture_verdict.hpp"
#include "verdict/state_verdict.hpp"
#include "verdict/verdict.hpp"

namespace opinfer::posterior {
namespace {

class Posterior : public Strategy {
 public:
  explicit Posterior(const Options& options)
      : priors_(Priors::from(options)),
        sampler_{.chains = options.integer("chains"), .effort = options.number("effort")},
        threshold_(options.number("edge_threshold")),
        most_candidates_(options.integer("max_candidates")) {}

  Estimate learn(const LearnRequest& request) const override {
    const std::optional<TamedPanel> tamed = without_wild_values(request.data);
    const LearnRequest tame_request = request.with_data(tamed ? tamed->panel : request.data);
    const Problem problem(tame_request);
    const double effort = sampler_.effort * request.effort;
    Deductions deductions = deduce(problem, effort);
    const auto by_exact_fit =
        request.test_influence ? verdict_by_exact_fit(problem, deductions) : std::nullopt;
    const Shortlist shortlist = draw_up_shortlist(problem, most_candidates_, effort, deductions);
    const SearchSpace space(problem, deductions.pairs, deductions.traceless.size());

    const bool is_exact = deductions.is_mostly_exact();
    const bool models_answers = !is_exact && problem.schedule == Schedule::kTogether;
    // Disturbances start from random series, and need some iterations before they mean anything.
    Setting setting(problem, models_answers ? request.data : tame_request.data, space, priors_,
                    {.disturbances = !is_exact && !problem.should_stop(), .slips = !is_exact});
    setting.is_exact = is_exact;
    const Plan plan(setting, deductions, shortlist, sampler_);
    Sampled sampled = sample_posterior(setting, Start(setting, deductions, shortlist), plan);

    Estimate estimate{.finished = sampled.finished};
    // Where the exact search has left nothing open, the chains had nothing to find.
    if (!is_exact || plan.unexplained > 0) {
      estimate.diagnostics = diagnose(sampled.draws, *sampled.chains.front());
      estimate.diagnostics->warm_up = sampled.warm_up;
    }
    const Pooled pooled(setting, sampled.draws);
    const PointEstimate point = point_estimate(sampled, pooled, threshold_);
    estimate.model = point.model;
    Outcome outcome{setting, deductions, shortlist, sampled, pooled, point};
    if (tamed && !models_answers) outcome.left_out_answers = tamed->agents;
    add_beliefs(outcome, estimate);
    if (!problem.is_discrete()) estimate.movement = movement_shares(outcome);
    add_warnings(outcome, estimate);

    if (request.test_influence) {
      estimate.influence = by_exact_fit            ? by_exact_fit
                           : problem.is_discrete() ? verdict_on_states(problem)
                                                   : test_influence(problem, priors_, estimate);
    }
    strengthen_verdict(*this, problem, estimate);
    return estimate;
  }

 private:
  Priors priors_;
  SamplerOptions sampler_;
  double threshold_;
  int most_candidates_;
};

std::vector<OptionSpec> all_options() {
  std::vector<OptionSpec> options{
      {"effort",
       1.0,
       "Multiplies the length of the warm-up, and the cap on the sampling.",
       {0.01, 1000}},
      {"chains", 0, "Markov chains, which share that work; 0 chooses 1 to 4.", {0, 64}},
      {"edge_threshold",
       0.0,
       "The model keeps the edges above this probability; 0 chooses 0.4 to 0.75.",
       {0, 1}},
      {"max_candidates",
       256,
       "The most possible neighbours of an agent that the survey hands to the chains.",
       {4, 100000}}};
  std::ranges::move(Priors::options(), std::back_inserter(options));
  return options;
}

}  // namespace
}  // namespace opinfer::posterior

OPINFER_PLUGIN(plugin) {
  plugin.add_strategy<opinfer::posterior::Posterior>({
      .name = "posterior",
      .summary =
          "Exact search on clean data and Bayesian sampling on noisy data, with probabilities.",
      .options = opinfer::posterior::all_options(),
      .is_default = true,
      .learns_disturbances = true,
      .learns_likelihoods = true,
  });
}
