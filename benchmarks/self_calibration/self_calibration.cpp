// Simulation-based calibration of the whole sampler. Each replicate draws all unknowns and the
// answers from the model's prior, and samples the posterior from a start that knows only the
// answers. If the chains reach the posterior, each true value has a uniform rank among its draws.
// docs/benchmarks.md has the results.
//
//   opinfer_self_calibration [REPLICATES [EFFORT]]

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <stdexcept>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/gaps.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/mcmc/diagnostics.hpp"
#include "opinfer/plugin/registry.hpp"
#include "sample/sampler.hpp"
#include "summary/pooled.hpp"

namespace opinfer::posterior {
namespace {

struct JudgedEdge {
  double probability;
  bool is_real;
};

struct Replicate {
  ByName<double> ranks;  // From 0 to 1, for each monitored quantity.
  std::vector<JudgedEdge> edges;
  bool converged = false;
};

// The design: who answers when, and on which scale. Its values only set the units and the
// covariates, which must not depend on the simulated answers.
Panel design_panel() {
  constexpr int kAgents = 6;
  constexpr int kTrajectories = 4;
  constexpr int kTimes = 5;
  constexpr int kHighestLevel = 10;
  constexpr double kSpread = 3.5;
  constexpr double kMissingShare = 0.15;
  Random random(1);
  Panel panel{.agents = std::vector<std::string>(kAgents)};
  for (int level = -kHighestLevel; level <= kHighestLevel; ++level)
    panel.answers.levels.push_back(level);
  panel.trajectories.resize(kTrajectories);
  for (Trajectory& trajectory : panel.trajectories) {
    trajectory.states.assign(kTimes, State(kAgents));
    for (int agent = 0; agent < kAgents; ++agent) {
      double opinion = kSpread * random.normal();
      for (State& state : trajectory.states) {
        const double answer =
            std::clamp<double>(std::round(opinion), -kHighestLevel, kHighestLevel);
        state[agent] = random.chance(kMissingShare) ? kMissing : answer;
        opinion = 0.7 * opinion + random.normal();
      }
    }
  }
  return panel;
}

// The sampler reads its first opinions from the bridged answers, and so does the covariate of the
// group's mean. That one cannot stay fixed while they change, so the terms on it are left out.
void drop_terms_on_the_mean(Setting& setting) {
  std::erase_if(setting.terms->shared, [](const SharedTerm& term) {
    return term.kind == Disturbance::Kind::kSettling || term.kind == Disturbance::Kind::kGroupMean;
  });
}

// Ties are broken at random, so that the rank of a count is uniform too.
double rank_among(const Draws& draws, double truth, Random& random) {
  double below = 0;
  double equal = 1;
  double count = 1;
  for (const std::vector<double>& chain : draws) {
    below += std::ranges::count_if(chain, [&](double draw) { return draw < truth; });
    equal += std::ranges::count(chain, truth);
    count += chain.size();
  }
  return (below + equal * random.uniform()) / count;
}

// By the names of the monitored quantities.
ByName<double> true_values(Chain& truth) {
  ByName<double> values{{"log_density", truth.log_density()}};
  for (const Agent& agent : truth.state.agents) values["edges"] += agent.links.size();
  for (const Parameter* parameter : truth.parameters) values[parameter->name] = parameter->value;
  return values;
}

Replicate replicate(const Panel& design, const RuleSet& rules, int seed, double effort) {
  const LearnRequest request{.data = design, .rules = rules, .seed = 1000ULL + seed};
  const Problem problem(request);
  const SearchSpace space(problem, problem.known, 0);
  Panel answers = design;
  // Under the default prior of the noise, many panels would be nothing but noise.
  Setting setting(problem, answers, space, {.noise = {-2, 0.5}}, {});
  drop_terms_on_the_mean(setting);

  Start without_annealing(setting);
  without_annealing.floors.high = without_annealing.floors.low;
  Chain truth(setting, without_annealing, Random(0).fork(seed));
  for (const auto& block : truth.blocks) block->draw_from_prior(truth.random);
  const ByName<double> values = true_values(truth);
  for (int k = 0; k < answers.trajectories.size(); ++k) {
    answers.trajectories[k].states = truth.state.answers->trajectories[k].states;
    setting.timeline.bridged.trajectories[k].states =
        with_gaps_bridged(answers.trajectories[k].states, Bridge::kInterpolate);
  }

  const Plan plan(setting, Deductions(problem), {}, {.chains = 2, .effort = effort});
  const Sampled sampled = sample_posterior(setting, Start(setting), plan);
  const Diagnostics diagnostics = diagnose(sampled.draws, *sampled.chains.front());
  Replicate result{.converged = diagnostics.converged};
  for (const MonitoredQuantity& quantity : diagnostics.quantities)
    result.ranks[quantity.name] =
        rank_among(quantity.draws, values.at(quantity.name), truth.random);
  const Pooled pooled(setting, sampled.draws);
  for (int pair = 0; pair < space.pairs.size(); ++pair) {
    result.edges.push_back({pooled.odds[pair][0].present(), truth.state.pairs[pair].forward != 0});
    result.edges.push_back({pooled.odds[pair][1].present(), truth.state.pairs[pair].backward != 0});
  }
  return result;
}

constexpr Range kCentralInterval{0.05, 0.95};

// Pearson's test on ten equal bins.
double uniformity_p_value(const std::vector<double>& ranks) {
  constexpr int kBins = 10;
  std::array<double, kBins> counts{};
  for (const double rank : ranks) ++counts[std::min<int>(rank * kBins, kBins - 1)];
  const double expected = 1.0 * ranks.size() / kBins;
  double statistic = 0;
  for (const double count : counts) statistic += square(count - expected) / expected;
  return 1 - chi_squared_cdf(statistic, kBins - 1);
}

void print_ranks(const std::vector<Replicate>& replicates) {
  const double count = replicates.size();
  const double quantities = replicates.front().ranks.size();
  const double nominal = kCentralInterval.high - kCentralInterval.low;
  std::vector<double> covered_shares(replicates.size());
  double least_p_value = 1;
  for (const auto& named : replicates.front().ranks) {
    std::vector<double> ranks;
    double covered = 0;
    for (int k = 0; k < replicates.size(); ++k) {
      ranks.push_back(replicates[k].ranks.at(named.first));
      if (!kCentralInterval.contains(ranks.back())) continue;
      covered += 1 / count;
      covered_shares[k] += 1 / quantities;
    }
    const double p_value = uniformity_p_value(ranks);
    least_p_value = std::min(least_p_value, p_value);
    fmt::print("{:<42} covered={:.3f} error={:.3f} uniformity={:.4f}\n", named.first + ":", covered,
               std::sqrt(nominal * (1 - nominal) / count), p_value);
  }
  // The quantities of one replicate are not independent, so this error is that between replicates.
  double mean = 0;
  double squares = 0;
  for (const double share : covered_shares) mean += share / count;
  for (const double share : covered_shares) squares += square(share - mean);
  fmt::print("{:<42} covered={:.3f} error={:.3f} uniformity={:.4f}\n", "all quantities:", mean,
             std::sqrt(squares / count / (count - 1)), std::min(quantities * least_p_value, 1.0));
}

// The error is that of the difference between the two shares, with each replicate as one unit.
void print_edges(const std::vector<Replicate>& replicates, double low, double high) {
  double edges = 0;
  double expected = 0;
  double real = 0;
  double squares = 0;
  for (const Replicate& one : replicates) {
    double surplus = 0;
    for (const auto [probability, is_real] : one.edges) {
      if (probability < low || (probability >= high && high < 1)) continue;
      ++edges;
      expected += probability;
      real += static_cast<double>(is_real);
      surplus += static_cast<double>(is_real) - probability;
    }
    squares += square(surplus);
  }
  if (edges == 0) return;
  fmt::print("{:<42} edges={:.0f} expected={:.3f} real={:.3f} error={:.3f}\n",
             fmt::format("probability {:g} to {:g}:", low, high), edges, expected / edges,
             real / edges, std::sqrt(squares) / edges);
}

void calibrate(int count, double effort) {
  const Registry registry = Registry::standard();
  const RuleSet rules =
      registry.candidates({"degroot", "friedkin_johnsen", "repelling", "hegselmann_krause"});
  const Panel design = design_panel();
  std::vector<Replicate> replicates(count);
  parallel_for(count, [&](int seed) { replicates[seed] = replicate(design, rules, seed, effort); });
  fmt::print("{:<42} replicates={} converged={}\n", "runs:", count,
             std::ranges::count_if(replicates, &Replicate::converged));
  print_ranks(replicates);
  constexpr std::array kCuts{0.0, 0.1, 0.5, 0.9, 1.0};
  for (int k = 1; k < kCuts.size(); ++k) print_edges(replicates, kCuts[k - 1], kCuts[k]);
}

// A word that is no number gives 0, which no argument allows.
template <typename Number>
Number number_in(std::string_view word) {
  Number number = 0;
  const char* const end = word.data() + word.size();
  return std::from_chars(word.data(), end, number).ptr == end ? number : 0;
}

}  // namespace
}  // namespace opinfer::posterior

int main(int count, char** words) try {
  using namespace opinfer::posterior;
  const int replicates = count > 1 ? number_in<int>(words[1]) : 120;
  const double effort = count > 2 ? number_in<double>(words[2]) : 0.1;
  if (count > 3 || replicates < 2 || !opinfer::Range{0.01, 1000}.contains(effort)) {
    throw std::invalid_argument(
        "usage: opinfer_self_calibration [REPLICATES [EFFORT]], with at least 2 replicates and an "
        "effort from 0.01 to 1000");
  }
  calibrate(replicates, effort);
} catch (const std::exception& error) {
  fmt::print(stderr, "{}\n", error.what());
  return 2;
}
