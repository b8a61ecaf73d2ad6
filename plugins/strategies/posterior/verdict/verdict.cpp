#include "verdict/verdict.hpp"

#include <algorithm>
#include <numeric>

#include "problem/mathematics.hpp"
#include "sample/chain.hpp"
#include "verdict/sign_flips.hpp"

namespace opinfer::posterior {
namespace {

// The null holds for any part of the group too, and a part shows enough of a large network.
Panel tested_part(const Panel& panel, Random random) {
  const int most = std::max(150, static_cast<int>(5 * std::sqrt(panel.size())));
  if (panel.size() <= most) return panel;
  std::vector<int> kept(panel.size());
  std::iota(kept.begin(), kept.end(), 0);
  random.shuffle(kept);
  kept.resize(most);
  std::ranges::sort(kept);
  const auto keep = [&](auto& by_agent) {
    std::remove_reference_t<decltype(by_agent)> part;
    for (const int agent : kept) part.push_back(std::move(by_agent[agent]));
    by_agent = std::move(part);
  };
  Panel part = panel;
  keep(part.agents);
  for (Trajectory& trajectory : part.trajectories) {
    std::ranges::for_each(trajectory.states, keep);
    std::ranges::for_each(trajectory.traits, keep);
    for (std::vector<State>& input : trajectory.inputs) std::ranges::for_each(input, keep);
    trajectory.exposure.clear();
  }
  return part;
}

// Where nobody answers twice in a row, the test takes successive waves for successive steps. That
// changes no null: strangers are strangers at any pace.
void close_up_waves(Panel& panel) {
  for (Trajectory& trajectory : panel.trajectories) {
    int kept = 0;
    for (int t = 0; t < trajectory.states.size(); ++t) {
      if (all_missing(trajectory.states[t])) continue;
      trajectory.states[kept].swap(trajectory.states[t]);
      for (std::vector<State>& input : trajectory.inputs) input[kept].swap(input[t]);
      ++kept;
    }
    trajectory.truncate(kept);
    trajectory.exposure.clear();
  }
}

// By trajectory: where the sources together pull at first, in spreads from the opening mean. Empty
// without a source.
std::vector<double> opening_sources(const ChainState& state) {
  const Timeline& timeline = state.setting.timeline;
  std::vector<double> places(timeline.trajectories());
  double total = 0;
  for (int k = 0; k < state.terms.size(); ++k) {
    if (!state.terms[k].acts || state.setting.terms->shared[k].kind != Disturbance::Kind::kSource)
      continue;
    double pull = 0;
    for (const Agent& agent : state.agents) pull += agent.loadings[k];
    total += pull;
    for (int trajectory = 0; trajectory < places.size(); ++trajectory) {
      places[trajectory] += timeline.length(trajectory) > 1
                                ? pull * state.terms[k].series[timeline.moment(trajectory, 0)]
                                : kMissing;
    }
  }
  if (!(total > 0)) return {};
  as_vector(places) /= total;
  return places;
}

// An outside source cannot know who happens to be in the group. So it lies at least a standard
// error from the opening mean, and the sum of its squared distances, in those, is no less than a
// chi-squared variable. A source much nearer than that is the mean itself.
class Coincidence {
 public:
  explicit Coincidence(const Problem& problem) {
    for (const Trajectory& trajectory : problem.filled.trajectories) {
      State opinions = trajectory.anchors();
      std::erase_if(opinions, is_missing);
      const Eigen::ArrayXd values = as_vector(opinions) / problem.data_scale.spread;
      const double count = opinions.size();
      const double variance = count > 1 ? (values - values.mean()).square().sum() / (count - 1) : 0;
      // Outliers must not make the standard error large, and so every source near.
      standard_errors_.push_back(count > 1 ? std::sqrt(std::min(variance, 1.0) / count) : 0);
    }
  }

  void add(const std::vector<double>& sources) {
    double squares = 0;
    int count = 0;
    for (int k = 0; k < sources.size(); ++k) {
      if (is_missing(sources[k]) || standard_errors_[k] == 0) continue;
      squares += square(sources[k] / standard_errors_[k]);
      ++count;
    }
    p_values_.push_back(count > 0 ? chi_squared_cdf(squares, count) : 1);
  }

  double p_value() {
    std::ranges::sort(p_values_);
    return p_values_[p_values_.size() / 2];
  }

 private:
  std::vector<double> standard_errors_;  // By trajectory, in spreads.
  std::vector<double> p_values_;         // By draw.
};

double probability_of(const Estimate& estimate, Disturbance::Kind kind) {
  const auto found = std::ranges::find(estimate.disturbances, kind, &DisturbanceBelief::kind);
  return found == estimate.disturbances.end() ? 0 : found->probability;
}

struct TestResults {
  double of_pairs;  // These two are p-values, with Bonferroni's factors.
  double of_mean;
  int resamples;
};

// Nothing where it was stopped, or where the null's noise falls below `least_level`, which is in
// the data's units.
std::optional<TestResults> test_against_null(const Problem& problem, const Priors& priors,
                                             const Panel& part, double least_level,
                                             const Random& random) {
  constexpr int kRounds = 120;
  constexpr int kWarmUp = 60;
  const LearnRequest request{part,
                             problem.request.rules,
                             {.directed = problem.directed(), .unlisted = EdgeStatus::kAbsent},
                             problem.request.seed};
  const Problem null(request);
  const SearchSpace no_pairs(null, null.known, 0);
  const Setting setting(null, part, no_pairs, priors, {.latent_opinions = false});
  Chain chain(setting, Start(setting), random.fork(1));
  chain.state.noise_floor = setting.least_noise;
  chain.refresh();
  const int resamples = null.size() <= 60 ? 999 : 199;
  const int thinning = null.size() <= 60 ? 6 : 20;
  SignFlipTest flips(null, resamples, random.fork(2));
  Coincidence coincidence(null);
  for (int round = 1; round <= kRounds; ++round) {
    if (problem.should_stop()) return {};
    chain.state.phase = round <= setting.tuning.disturbances_first ? Phase::kDisturbancesFirst
                        : round <= kWarmUp / 2                     ? Phase::kAnnealing
                        : round <= kWarmUp                         ? Phase::kAdapting
                                                                   : Phase::kSampling;
    chain.iterate();
    problem.request.progress("testing for influence", 1.0 * round / kRounds);
    const double level =
        std::hypot(chain.state.typical_level, setting.least_noise) * null.data_scale.spread;
    if (round % kWarmUp == 0 && level < least_level) return {};
    if (round <= kWarmUp) continue;
    coincidence.add(opening_sources(chain.state));
    if (round % thinning == 0) flips.add(chain.state);
  }

  // Most of the error is allowed to the tests that have most to find.
  return TestResults{std::min(flips.network_p_value() / 0.45, flips.pairs_p_value() / 0.15),
                     std::min(flips.mean_p_value(), coincidence.p_value()) / 0.2, resamples};
}

}  // namespace

// The exact search takes a fit only where luck would give it less than once in 30 times.
std::optional<InfluenceVerdict> verdict_by_exact_fit(const Problem& problem,
                                                     const Deductions& deductions) {
  constexpr int kFewestProofs = 3;  // Two agents who meet each other also meet at a fixed source.
  if (!deductions.is_mostly_exact()) return {};
  int proofs = 0;
  for (int i = 0; i < problem.size(); ++i) {
    // An edge that the user gave is in every explanation, whether or not the moves need it.
    const auto is_proved = [&](const Neighbour& source) {
      return is_present(deductions.pairs.at(source.agent, i)) &&
             !is_present(problem.known.at(source.agent, i));
    };
    proofs += static_cast<int>(
        std::ranges::any_of(deductions.explained[i].value_or(std::vector<Neighbour>{}), is_proved));
  }
  if (proofs < kFewestProofs) return {};
  InfluenceVerdict verdict{
      .p_value = 0.001,
      .method = "an exact fit: particular neighbours give the moves without any error"};
  verdict.finding = InfluenceVerdict::Finding::kNetwork;
  return verdict;
}

std::optional<InfluenceVerdict> test_influence(const Problem& problem, const Priors& priors,
                                               const Estimate& estimate) {
  constexpr int kStream = 120;  // Beyond those of the chains.
  if (problem.should_stop()) return {};
  const Random random = Random(problem.request.seed).fork(kStream);
  Panel part = tested_part(problem.request.data, random.fork(0));
  if (std::ranges::none_of(problem.agents, &AgentRows::size)) close_up_waves(part);
  // Where the null fits almost exactly, all that is left is the fit's own smooth error, whose signs
  // are not independent. A little added noise drowns that, and cannot pass for influence.
  const double dither = 0.1 * problem.high_noise() * problem.data_scale.spread;
  std::optional<TestResults> results = test_against_null(problem, priors, part, dither / 2, random);
  if (!results && !problem.should_stop()) {
    Random noise = random.fork(3);
    for (Trajectory& trajectory : part.trajectories) {
      for (State& state : trajectory.states) {
        for (double& opinion : state) opinion += dither * noise.normal();
      }
    }
    results = test_against_null(problem, priors, part, 0, random);
  }
  if (!results) return {};

  const double of_pairs = results->of_pairs;
  const double of_mean = results->of_mean;
  InfluenceVerdict verdict{
      .p_value = std::min({of_pairs, of_mean, 1.0}),
      .method = "sign flips of the errors of a fit with disturbances and no network",
      .resamples = results->resamples};

  using enum InfluenceVerdict::Finding;
  const bool has_edges = std::ranges::any_of(
      estimate.model.agents, [](const AgentModel& agent) { return !agent.neighbours.empty(); });
  const bool to_mean = probability_of(estimate, Disturbance::Kind::kGroupMean) > 0.25;
  if (verdict.p_value > 0.05) {
    // A few agents have no term for their mean, and a source stands in for it.
    const bool few_meet = problem.size() < kSmallestCrowd &&
                          probability_of(estimate, Disturbance::Kind::kSource) > 0.25;
    verdict.finding = to_mean || few_meet ? kSourceOrMean : kNone;
  } else if (has_edges && of_pairs <= 0.05) {
    verdict.finding = kNetwork;
  } else {
    verdict.finding = to_mean || (of_mean < of_pairs && !has_edges) ? kGroupMean : kNetwork;
  }
  return verdict;
}

}  // namespace opinfer::posterior
