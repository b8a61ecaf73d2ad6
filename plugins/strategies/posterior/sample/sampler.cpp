#include "sample/sampler.hpp"

#include "opinfer/core/parallel.hpp"
#include "start/posterior_mass.hpp"

namespace opinfer::posterior {
namespace {

// The chains advance in step, so that the number of threads changes nothing.
class Runner {
 public:
  Runner(const Setting& setting, const Start& start, const Plan& plan)
      : setting_(setting),
        problem_(setting.problem),
        tuning_(setting.tuning),
        start_(start),
        plan_(plan) {
    result_.chains.resize(plan.chains);
    parallel_for(plan.chains, [&](int k) {
      const Start own = setting.terms && plan.chains > 1 ? start.for_chain(k) : start;
      result_.chains[k] =
          std::make_unique<Chain>(setting, own, Random(problem_.request.seed).fork(k));
    });
  }

  Sampled run() && {
    warm_up();
    sample();
    return std::move(result_);
  }

 private:
  template <typename Task>
  void for_each_chain(const Task& task) {
    parallel_for(plan_.chains, [&](int k) { task(*result_.chains[k], k); });
  }

  double work() const {
    double sum = 0;
    for (const auto& chain : result_.chains) sum += chain->state.work;
    return sum;
  }

  bool stop() {
    if (problem_.should_stop()) is_stopped_ = true;
    return is_stopped_;
  }

  // Unless it `must`, a chain that is stopped does nothing.
  template <typename AfterIteration>
  void advance(int iterations, bool must, const AfterIteration& after_iteration) {
    const double before = work();
    for_each_chain([&](Chain& chain, int k) {
      for (int done = 0; done < iterations && ((must && done == 0) || !problem_.should_stop());
           ++done) {
        chain.iterate();
        after_iteration(chain, k);
      }
    });
    result_.work_of_iteration = std::max((work() - before) / iterations, 1.0);
  }

  void set_progress(Chain& chain, double done) const {
    ChainState& state = chain.state;
    // The floor helps the graph to move, and would only hide the disturbances from a chain without.
    const double cooled =
        state.noise_floor == start_.floors.low ? 1 : std::min(done / tuning_.cooling, 1.0);
    const double floor =
        start_.floors.high * std::pow(start_.floors.low / start_.floors.high, cooled);
    if (done >= tuning_.annealing) state.deferred = Deferred::kNothing;
    state.phase = done < tuning_.annealing ? Phase::kAnnealing : Phase::kAdapting;
    if (done >= tuning_.cooling) state.uses_stand_in = false;
    if (std::exchange(state.noise_floor, cooled == 1 ? start_.floors.low : floor) !=
        state.noise_floor)
      chain.refresh();
  }

  // A chain may settle where the posterior has next to no mass, and would never leave. So at a few
  // points of the warm-up, each one that is far behind starts again from one that is not.
  void weigh_chains(double done) {
    if (plan_.chains == 1 || restarts_ == tuning_.restarts.size() || stop()) return;
    if (done < tuning_.restarts[restarts_] - tuning_.weighing) return;
    masses_.resize(plan_.chains);
    for_each_chain([&](Chain& chain, int k) { masses_[k] += log_posterior_mass(chain); });
    ++weighings_;
    if (done < tuning_.restarts[restarts_]) return;
    const double least = std::ranges::max(masses_) -
                         weighings_ * tuning_.restart_margin * std::sqrt(problem_.size());
    std::vector<const Chain*> leaders;
    for (int k = 0; k < plan_.chains; ++k) {
      if (masses_[k] >= least) leaders.push_back(result_.chains[k].get());
    }
    for (int k = 0, restarted = 0; k < plan_.chains; ++k) {
      if (masses_[k] < least)
        result_.chains[k]->restart_from(*leaders[restarted++ % leaders.size()]);
    }
    masses_.clear();
    weighings_ = 0;
    while (restarts_ < tuning_.restarts.size() && done >= tuning_.restarts[restarts_]) ++restarts_;
  }

  void warm_up() {
    constexpr int kSteps = 64;
    if (setting_.terms) {
      for_each_chain([&](Chain& chain, int) {
        chain.state.phase = Phase::kDisturbancesFirst;
        for (int done = 0;
             done < tuning_.disturbances_first && chain.state.deferred != Deferred::kDisturbances &&
             !problem_.should_stop();
             ++done)
          chain.iterate();
      });
    }
    const double start = work();
    const double seconds_at_start = problem_.spare_seconds();
    int iterations = 1;
    for (double done = 0; done < 1 && !stop();) {
      for_each_chain([&](Chain& chain, int) { set_progress(chain, done); });
      advance(iterations, false, [](Chain&, int) {});
      result_.warm_up += iterations;
      const double by_work = std::min((work() - start) / plan_.warm_up.work,
                                      1.0 * result_.warm_up / plan_.fewest_iterations);
      // No step may skip the end, in which the chain settles under its true target.
      const double most = done < tuning_.cooling ? tuning_.cooling : 1;
      done = std::min(std::max({done, by_work, 1.0 * result_.warm_up / plan_.warm_up.iterations}),
                      most);
      // Under a time budget, a hurried warm-up and a few draws are worth more than half of one.
      const double by_time = 2 * (1 - problem_.spare_seconds() / seconds_at_start);
      if (seconds_at_start < kUnlimited && by_time > std::max(done, 0.25)) {
        done = std::min(by_time, 1.0);
        is_hurried_ = true;
      }
      const double length =
          std::min(plan_.warm_up.work / result_.work_of_iteration, 1.0 * plan_.warm_up.iterations);
      iterations = std::max(1.0, length / kSteps);
      for (const auto& chain : result_.chains)
        chain->state.forgetting = std::clamp(tuning_.memories / length, tuning_.forgetting, 0.5);
      weigh_chains(done);
      problem_.request.progress("warming up", done);
    }
    for_each_chain([&](Chain& chain, int) {
      set_progress(chain, 1);
      chain.state.phase = Phase::kSampling;
    });
  }

  void sample() {
    const int cap = std::clamp<double>(
        plan_.sampling.work / std::max(result_.work_of_iteration, 1.0), plan_.fewest_iterations,
        std::max(plan_.sampling.iterations, plan_.fewest_iterations));
    const int batch_size = (cap - 1) / tuning_.batches + 1;
    const int batches = cap / batch_size;
    // The models give intervals and forecasts. A large group has room for few.
    const int models = std::clamp(3000 / problem_.size(), 4, 150) / plan_.chains + 1;
    result_.draws.assign(plan_.chains, ChainDraws((cap - 1) / tuning_.kept_draws + 1, models));
    for (int batch = 1; batch <= batches && (batch == 1 || !stop()); ++batch) {
      advance(batch_size, batch == 1, [&](Chain& chain, int k) { result_.draws[k].add(chain); });
      for (ChainDraws& draws : result_.draws) draws.end_batch(setting_.space);
      problem_.request.progress("sampling", 1.0 * batch / batches);
      // Few looks, and none at a short run, so that luck seldom ends it.
      const bool looks = !is_hurried_ && batch % (tuning_.batches / 4) == 0 && batch < batches &&
                         batch * batch_size >= tuning_.kept_draws / 4;
      if (looks && !stop() && have_converged(result_.draws, tuning_)) break;
    }
    result_.finished = !is_hurried_ && !stop();
  }

  const Setting& setting_;
  const Problem& problem_;
  const Tuning& tuning_;
  const Start& start_;
  const Plan& plan_;
  Sampled result_;
  std::vector<double> masses_;  // By chain, summed over the weighings since the last restart.
  int weighings_ = 0;
  int restarts_ = 0;
  bool is_stopped_ = false;
  bool is_hurried_ = false;
};

}  // namespace

Plan::Plan(const Setting& setting, const Deductions& deductions, const Shortlist& shortlist,
           const SamplerOptions& options) {
  const Problem& problem = setting.problem;
  const SearchSpace& space = setting.space;
  const Tuning& tuning = setting.tuning;
  for (int i = 0; i < problem.size(); ++i) {
    const auto is_open = [&](int pair) { return space.pairs[pair].state_count > 1; };
    unexplained += static_cast<int>(!deductions.explained[i] && problem.agents[i].ever_moves() &&
                                    std::ranges::any_of(space.agents[i].pairs, is_open));
  }
  const bool is_large = problem.size() > tuning.large_group;
  const bool is_rough = is_large && problem.request.effort < 0.3;
  const bool is_settled = setting.is_exact && unexplained == 0;
  const bool is_dear = problem.capabilities.any_sampled() || problem.capabilities.stand_in >= 0;
  chains = options.chains > 0                                                ? options.chains
           : is_rough || (is_large && is_settled) || problem.should_stop()   ? 1
           : is_large || is_settled || is_dear || !shortlist.entries.empty() ? 2
                                                                             : tuning.chains;
  fewest_iterations = is_rough || (is_large && is_settled) ? tuning.fewest_iterations / 2
                                                           : tuning.fewest_iterations;

  const double doubtful_pairs =
      std::min(10 * square(shortlist.doubt), 1.0) * space.open_pairs.size();
  const double hundreds = std::max<double>(doubtful_pairs, problem.size()) / 100;
  const double by_size = tuning.work_of_hundred_pairs * std::pow(hundreds, tuning.work_growth);
  double latent_share = 0;
  for (const Gap& gap : setting.timeline.gaps)
    latent_share += 1.0 * gap.count / setting.timeline.moments() / problem.size();
  const double effort = options.effort * problem.request.effort;
  const double factor = effort * std::lerp(1, tuning.latent_factor, latent_share);
  const double work =
      (is_dear ? tuning.sampled_rule_factor : 1) * std::max(by_size, tuning.warm_up_work);
  // A rough answer, as for the held-out error, need not converge.
  const double cap = is_large || problem.request.effort < 1 ? 0 : tuning.sampling_work;
  warm_up = {factor * work, static_cast<int>(effort * tuning.most_warm_up)};
  sampling = {factor * std::max(work / 2, cap), static_cast<int>(effort * tuning.most_iterations)};
  if (setting.is_exact) {
    const int iterations =
        std::max(effort, 0.5) *
        (tuning.exact_iterations + tuning.iterations_per_unexplained * unexplained);
    warm_up.iterations = sampling.iterations =
        is_large && is_settled ? fewest_iterations : iterations;
    sampling.work = warm_up.work;
  }
  warm_up.iterations = std::max(warm_up.iterations, fewest_iterations);
}

Sampled sample_posterior(const Setting& setting, const Start& start, const Plan& plan) {
  return Runner(setting, start, plan).run();
}

}  // namespace opinfer::posterior
