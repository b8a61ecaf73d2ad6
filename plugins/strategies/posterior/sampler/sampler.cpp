#include "sampler/sampler.hpp"

#include <algorithm>
#include <numeric>

#include "likelihood/first_guess.hpp"
#include "opinfer/core/parallel.hpp"
#include "sampler/hub_rival.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// What is known, what the survey found likely, and the neighbours of the agents who were explained
// exactly.
std::vector<int> first_signs(const SearchSpace& space, const Deductions& deductions,
                             const Shortlist& shortlist) {
  std::vector<int> signs;
  signs.reserve(space.pairs.size());
  for (const Pair& pair : space.pairs)
    signs.push_back(pair.may_be_absent ? 0 : pair.may_be_positive ? 1 : -1);
  const auto start_with = [&](int source, int target, int sign) {
    const std::optional<int> pair = space.pair_of(source, target);
    if (pair && space.pairs[*pair].allows(sign)) signs[*pair] = sign;
  };
  for (const Shortlist::Entry& entry : shortlist.entries) {
    if (entry.probability > 0.5) start_with(entry.source, entry.target, entry.sign);
  }
  for (int i = 0; i < space.agents.size(); ++i) {
    for (const Neighbour& source : deductions.explained[i].value_or(std::vector<Neighbour>{}))
      start_with(source.agent, i, source.sign);
  }
  return signs;
}

// So that a chain spends its visits on the pairs that are in doubt.
void pass_on_survey(const SearchSpace& space, const Shortlist& shortlist, Chain& chain) {
  constexpr int kVisitsWorth = 150;  // Of a survey without any doubt.
  const int visits = kVisitsWorth * square(1 - shortlist.doubt);
  for (const auto& [source, target, probability, sign, trusted] : shortlist.entries) {
    const std::optional<int> pair = space.pair_of(source, target);
    if (!pair || !space.pairs[*pair].allows(sign)) continue;
    chain.expect(*pair, sign > 0 ? SignOdds{probability, 0} : SignOdds{0, probability},
                 trusted ? visits : 0);
  }
}

// How long each chain runs. A stage ends after so much work or so many rounds, whichever comes
// first; a round is a few sweeps and a refresh.
struct Plan {
  int chains;
  bool informed;  // See Chain::use_informed_moves().
  Range levels;   // Between which the floor of the noise is annealed.
  double work;
  int fewest_rounds;
  int rounds;
  int models;
};

// Dear sweeps call for long chains. A short noisy panel has cheap ones, and many modes to average.
int chains_for(const Problem& problem, const SearchSpace& space, bool mostly_exact) {
  constexpr int kManyPairs = 2500;
  constexpr int kFewRows = 12;
  if (problem.capabilities.stand_in >= 0 || problem.capabilities.any_sampled() ||
      space.open_pairs.size() > kManyPairs)
    return 2;
  const bool is_short = std::ranges::all_of(
      problem.agents, [](const AgentRows& rows) { return rows.size() <= kFewRows; });
  return is_short && !mostly_exact ? 8 : 4;
}

// After a survey the floor starts near its noise, since a higher one would undo its work.
Range annealed_levels(const Problem& problem, const Shortlist& shortlist, bool mostly_exact) {
  const Range all{lowest_level(problem), highest_level(problem)};
  if (shortlist.level == 0 || mostly_exact) return all;
  const double level = std::clamp(shortlist.level, all.low, all.high);
  return {std::max(all.low, level / 3), level * (1 + shortlist.doubt / 2)};
}

Plan plan_for(const Problem& problem, const SearchSpace& space, const Deductions& deductions,
              const Shortlist& shortlist, const SamplerOptions& options) {
  // Only those count who have something to explain and a choice left.
  int unexplained = 0;
  for (int i = 0; i < problem.size(); ++i) {
    const auto is_open = [&](int pair) { return space.pairs[pair].may_be_absent; };
    unexplained += static_cast<int>(!deductions.explained[i] && problem.agents[i].ever_moves() &&
                                    std::ranges::any_of(space.agents[i].pairs, is_open));
  }
  const bool mostly_exact = deductions.is_mostly_exact();
  const bool settled = mostly_exact && 50 * unexplained <= problem.size();
  // In a large group a single round is dear, and the many agents fix what they share in a few.
  constexpr int kLargeGroup = 200;
  const bool large = problem.size() > kLargeGroup;
  const bool rough = large && problem.request.effort < 0.3;
  const bool lone = rough || (large && mostly_exact && unexplained == 0) || problem.should_stop();
  const int chains = options.chains > 0 ? options.chains
                     : lone             ? 1
                     : settled || large ? 2
                                        : chains_for(problem, space, mostly_exact);
  constexpr double kWorkFor200Pairs = 1.2e9;
  const double effort = options.effort * problem.request.effort;
  // A few agents with many rows have few pairs, but dear rounds.
  double rows = 0;
  for (const AgentRows& agent : problem.agents) rows += agent.size();
  const bool informed = !shortlist.entries.empty() && !mostly_exact;
  const double doubtful_pairs =
      std::min(10 * square(shortlist.doubt), 1.0) * space.open_pairs.size();
  const double size =
      std::max({doubtful_pairs / (informed ? 300 : 200), problem.size() / (large ? 300.0 : 100.0),
                std::min(rows / 1000, 1.0)});
  // A sampled rule needs many more rounds, and each of them is dearer.
  const double work = (problem.capabilities.any_sampled() ? 3 : 1) * kWorkFor200Pairs *
                      std::pow(std::clamp(size, 0.3, 500.0), 0.7);
  const double exact_rounds = std::clamp(24000.0 / problem.size(), 8.0, 24.0);
  const double rounds = mostly_exact ? exact_rounds + 12 * unexplained : 600;
  return {.chains = chains,
          .informed = informed,
          .levels = annealed_levels(problem, shortlist, mostly_exact),
          .work = effort * work / (2 * chains),
          .fewest_rounds = rough ? 4 : 8,
          .rounds = static_cast<int>(std::max(std::min(exact_rounds, 12.0), effort * rounds)),
          .models = std::clamp(4000 / problem.size(), 8, 80) / chains + 1};
}

class Runner {
 public:
  Runner(const Problem& problem, const Plan& plan, Chain& chain, bool reports)
      : problem_(problem), plan_(plan), chain_(chain), reports_(reports) {}

  // Lowers the floor of the noise step by step. While it is high, a dense graph imitates any
  // other, so the density is not learned until near the end.
  void anneal() {
    chain_.warm_up(plan_.levels.high);
    const double fall = plan_.levels.low / plan_.levels.high;
    constexpr int kTrials = 16;  // Of a disturbance's need.
    int tried = 0;
    run("annealing", 0.6, [&](double done) {
      refresh(plan_.levels.high * std::pow(fall, done), done > 0.8);
      for (; tried + 1 <= done * kTrials && !stop(); ++tried) chain_.drop_if_idle(tried);
    });
    for (int left = chain_.disturbances().acting_terms().size(); left > 0 && !stop(); --left)
      chain_.drop_if_idle(left - 1);
  }

  // The log of the posterior mass that this fresh chain holds once settled, over the other's.
  double lead_over(Runner& other) {
    constexpr int kRounds = 8;
    weigh(2 * kRounds);
    const double own = weigh(kRounds);
    return own - other.weigh(kRounds);
  }

  void bring_in_general_rules() {
    for (int i = 0; i < problem_.size(); ++i) chain_.agent(i).use_general_rules(true);
    has_draws_ = false;
    for (int k = 0; k < 3; ++k) refresh(lowest_level(problem_), true);
    sweeps_ = 1;  // Each new set of neighbours now costs a nonlinear fit.
    for (int i = 0; i < problem_.size(); ++i) chain_.agent(i).drop_hopeless_rules();
    run("fitting general rules", 0.6,
        [&](double /*done*/) { refresh(lowest_level(problem_), true); });
  }

  PosteriorMeans sample() {
    PosteriorMeans means;
    run("sampling", 1, [&](double done) {
      refresh(lowest_level(problem_), true);
      means.add(PosteriorMeans::of_state(chain_));
      if (means.models.size() >= done * plan_.models) return;
      Model& model = means.models.emplace_back();
      for (const Explanation& agent : chain_.explanations()) model.agents.push_back(agent.model);
      model.disturbances = chain_.disturbances().model();
    });
    return means;
  }

  bool was_cut_short() const { return stopped_ || hurried_; }

 private:
  // The mean, over a few rounds, of about the log of the posterior mass around the chain's state.
  double weigh(int rounds) {
    double sum = 0;
    for (int round = 0; round < rounds; ++round) {
      if (has_draws_ && !stop()) chain_.sweep();
      refresh(plan_.levels.low, true);
      sum += chain_.log_posterior() +
             chain_.disturbances().log_occam_factor(chain_.explanations(), chain_.noise());
      // Many graphs that are each improbable may together be probable: their entropy counts.
      for (const SignOdds odds : chain_.conditional_odds()) {
        for (const double p : {odds.positive, odds.negative, 1 - odds.present()})
          sum -= p > 0 ? p * std::log(p) : 0;
      }
    }
    return sum / rounds;
  }

  // Once stopped, a chain draws only what it cannot do without.
  void refresh(double noise_floor, bool learn_density) {
    if (!stop() || !has_draws_) chain_.refresh(noise_floor, learn_density);
    has_draws_ = true;
  }

  bool stop() { return stopped_ = stopped_ || problem_.should_stop(); }

  // `time_share` is the most that the stage may take of the time that is left.
  template <typename AfterSweeps>
  void run(const char* stage, double time_share, const AfterSweeps& after_sweeps) {
    const double start = chain_.work();
    const double seconds_at_start = problem_.spare_seconds();
    double done = 0;
    for (int round = 1; done < 1; ++round) {
      // Where sweeps are dear, a refresh after each costs little more. Informed ones never are.
      const double enough = plan_.informed ? kUnlimited : chain_.work() + plan_.work / 200;
      for (int k = 0; k < sweeps_ && chain_.work() < enough && !stop(); ++k) chain_.sweep();
      const double by_work =
          std::min((chain_.work() - start) / plan_.work, 1.0 * round / plan_.fewest_rounds);
      done = stopped_ ? 1 : std::min(1.0, std::max(by_work, 1.0 * round / plan_.rounds));
      // Under a time budget, a hurried annealing and a few draws are worth more than half of one.
      const double by_time = (1 - problem_.spare_seconds() / seconds_at_start) / time_share;
      if (seconds_at_start < kUnlimited && by_time > std::max(done, 0.5)) {
        done = std::min(by_time, 1.0);
        hurried_ = true;
      }
      after_sweeps(done);
      if (reports_) problem_.request.progress(stage, done);
    }
  }

  const Problem& problem_;
  const Plan& plan_;
  Chain& chain_;
  bool reports_;
  int sweeps_ = 3;
  bool stopped_ = false;
  bool hurried_ = false;
  bool has_draws_ = false;
};

}  // namespace

double highest_level(const Problem& problem) {
  double squares = 0;
  double count = 1;
  for (const AgentRows& rows : problem.agents) {
    for (const double change : rows.change) squares += std::min(square(change), 4.0);
    count += rows.size();
  }
  return std::max(std::sqrt(squares / count) / 2, lowest_level(problem));
}

// Below 1e-5 the Gram matrices would lose the residuals to rounding.
double lowest_level(const Problem& problem) {
  return std::clamp(
      std::max(problem.data_scale.resolution / std::sqrt(12.0), problem.record.least_error()), 1e-5,
      1.0);
}

Sampled sample_posterior(const Problem& problem, const SearchSpace& space,
                         const Deductions& deductions, const Shortlist& shortlist,
                         const SamplerOptions& options) {
  const Plan plan = plan_for(problem, space, deductions, shortlist, options);
  std::vector<int> signs = first_signs(space, deductions, shortlist);
  if (problem.is_discrete() && shortlist.entries.empty())
    start_with_imitators(problem, space, signs);
  NoiseStart noise{plan.levels.high, lowest_level(problem), deductions.is_mostly_exact()};
  for (int i = 0; i < problem.size(); ++i) {
    noise.exact.push_back(deductions.explained[i] ||
                          (noise.mostly_exact && !problem.agents[i].ever_moves()));
  }
  // Disturbances start from random series, and need some rounds before they mean anything.
  const bool undisturbed = noise.mostly_exact || problem.is_discrete() || problem.should_stop();
  const auto terms = undisturbed ? nullptr : std::make_shared<const Terms>(problem);
  Sampled result{.edges_left_out = shortlist.edges_left_out};
  result.chains.resize(plan.chains);
  result.chain_means.resize(plan.chains);
  std::vector<int> stopped(plan.chains);
  parallel_for(plan.chains, [&](int k) {
    const Random random = Random(problem.request.seed).fork(k);
    const auto start = [&](const std::vector<int>& from, const NoiseStart& level, Random stream) {
      auto chain = std::make_unique<Chain>(problem, space, from, level, terms, stream);
      if (plan.informed) chain->use_informed_moves();
      pass_on_survey(space, shortlist, *chain);
      return chain;
    };
    const bool reports = k < (plan.chains + 1) / 2;
    result.chains[k] = start(signs, noise, random);
    std::optional<Runner> runner(std::in_place, problem, plan, *result.chains[k], reports);
    runner->anneal();
    for (const bool to_hub : {true, false}) {
      if (runner->was_cut_short() || !terms) break;
      const auto from =
          (to_hub ? signs_with_hub : signs_without_hub)(problem, space, *result.chains[k]);
      if (!from) continue;
      NoiseStart settled = noise;
      settled.level = result.chains[k]->noise().typical_level();
      std::unique_ptr<Chain> rival = start(*from, settled, random.fork(to_hub ? 1 : 2));
      if (!to_hub) rival->warm_up(settled.level);
      Runner rival_runner(problem, plan, *rival, reports);
      if (rival_runner.lead_over(*runner) > (to_hub ? 1 : -1) * hub_margin(problem)) {
        result.chains[k] = std::move(rival);
        runner.emplace(rival_runner);
      }
    }
    if (problem.capabilities.stand_in >= 0) runner->bring_in_general_rules();
    result.chain_means[k] = runner->sample();
    stopped[k] = static_cast<int>(runner->was_cut_short());
  });

  const auto best =
      std::ranges::max_element(result.chain_means, {}, &PosteriorMeans::log_posterior);
  std::swap(result.chains.front(), result.chains[best - result.chain_means.begin()]);
  std::iter_swap(result.chain_means.begin(), best);
  for (const PosteriorMeans& means : result.chain_means) result.pooled.add(means);
  result.finished = std::ranges::count(stopped, 1) == 0;
  return result;
}

}  // namespace opinfer::posterior
