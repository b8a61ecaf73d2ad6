// The sparse table of pairs and the scan of all pairs, each against the obvious dense version.

#include <gmock/gmock.h>

#include <algorithm>

#include "opinfer/core/random.hpp"
#include "problem/pair_table.hpp"
#include "start/survey/pair_scan.hpp"
#include "start/survey/site.hpp"

namespace opinfer::posterior::search {
namespace {

TEST(PairTable, AgreesWithADenseTable) {
  constexpr int kSize = 7;
  for (int seed = 0; seed < 40; ++seed) {
    Random random(seed);
    const bool directed = seed % 2 == 0;
    PairTable table(kSize, directed);
    std::vector dense(kSize, std::vector(kSize, EdgeStatus::kUnknown));
    const auto set = [&](int source, int target, EdgeStatus status) {
      dense[source][target] = status;
      if (!directed) dense[target][source] = status;
    };
    for (int i = 0; i < kSize; ++i) set(i, i, EdgeStatus::kAbsent);
    for (int step = 0; step < 25; ++step) {
      const int target = random.below(kSize);
      if (random.chance(0.25)) {
        std::vector<int> spared;
        for (int source = 0; source < kSize; ++source) {
          if (random.chance(0.5)) {
            spared.push_back(source);
          } else if (dense[source][target] == EdgeStatus::kUnknown) {
            set(source, target, EdgeStatus::kAbsent);
          }
        }
        table.close(target, spared);
      } else {
        const int source = (target + 1 + random.below(kSize - 1)) % kSize;
        const auto status = static_cast<EdgeStatus>(random.below(5));
        table.set(source, target, status);
        set(source, target, status);
      }
      for (int to = 0; to < kSize; ++to) {
        std::vector<int> possible;
        int open = 0;
        for (int from = 0; from < kSize; ++from) {
          ASSERT_EQ(table.at(from, to), dense[from][to]) << seed;
          if (dense[from][to] != EdgeStatus::kAbsent) possible.push_back(from);
          open += static_cast<int>(dense[from][to] == EdgeStatus::kUnknown);
        }
        ASSERT_EQ(table.possible_sources(to), possible) << seed;
        ASSERT_EQ(table.possible_count(to), possible.size()) << seed;
        ASSERT_EQ(table.open_count(to), open) << seed;
      }
    }
  }
}

TEST(PairTable, StoresNothingForAClosedAgent) {
  PairTable table(1000, false);
  table.set(1, 2, EdgeStatus::kAbsent);
  for (int target = 0; target < 1000; ++target) table.close(target, {});
  for (int target = 0; target < 1000; ++target) EXPECT_TRUE(table.entries(target).empty());
}

double score_of(ScanInput& input, int source, int target) {
  double even = 0;
  double odd = 0;
  for (int end = 0; end < (input.directed ? 1 : 2); ++end, std::swap(source, target)) {
    double s = 0;
    for (int k = 0; k < input.targets.length(); ++k)
      s += input.targets.at(target, k) * input.sources.at(source, k);
    even += input.terms.at(target, ScanInput::kCurvature) * s * s +
            input.terms.at(target, ScanInput::kOffset);
    odd += input.terms.at(target, ScanInput::kSlope) * s;
  }
  return even + std::max(odd, input.negative_odds - odd);
}

TEST(PairScan, FindsEachAgentsBestOpenPartners) {
  constexpr int kAgents = 275;  // Three blocks, the last with a part of a tile.
  Random random(3);
  ScanInput input(kAgents, 5);
  for (int agent = 0; agent < kAgents; ++agent) {
    for (int k = 0; k < 5; ++k) {
      input.targets.at(agent, k) = random.normal();
      input.sources.at(agent, k) = random.normal();
    }
    for (int term = 0; term < 3; ++term) input.terms.at(agent, term) = random.uniform();
    input.wanted[agent] = agent % 5;
  }
  input.negative_odds = -1;
  input.is_open = [](int source, int target) { return (source + target) % 7 != 0; };
  for (const bool directed : {false, true}) {
    input.directed = directed;
    const auto plain = scan_pairs(input, Instructions::kBaseline);
    const auto best = scan_pairs(input);
    for (int target = 0; target < kAgents; ++target) {
      std::vector<std::pair<double, int>> ranked;
      for (int source = 0; source < kAgents; ++source) {
        if (source != target && input.is_open(source, target))
          ranked.emplace_back(-score_of(input, source, target), source);
      }
      std::ranges::sort(ranked);
      std::vector<int> expected(input.wanted[target]);
      for (int k = 0; k < expected.size(); ++k) expected[k] = ranked[k].second;
      ASSERT_THAT(plain[target], testing::UnorderedElementsAreArray(expected)) << target;
      ASSERT_THAT(best[target], testing::UnorderedElementsAreArray(expected)) << target;
    }
  }
}

TEST(Site, BayesFactorIsTheLikelihoodAveragedOverTheSlab) {
  const Cavity cavity{3, 20};
  const Normal slab{0.2, 0.01};
  double sum = 0;
  double weights = 0;
  for (int node = -800; node <= 800; ++node) {
    const double z = node / 100.0;
    const double a = slab.mean + z * std::sqrt(slab.variance);
    weights += std::exp(-z * z / 2);
    sum += std::exp(-z * z / 2 + cavity.shift * a - cavity.precision * a * a / 2);
  }
  EXPECT_NEAR(cavity.log_bayes_factor(slab), std::log(sum / weights), 1e-9);
}

TEST(Site, ConvergesToThePriorThatGivesThePosterior) {
  Site site{.cavity = {3, 20}};
  Mixture posterior{0.3, {}};
  posterior.add({0.2, 0.01}, 0.7);
  EXPECT_NEAR(posterior.law.mean, 0.14, 1e-12);
  EXPECT_NEAR(posterior.law.second_moment(), 0.7 * 0.05, 1e-12);
  for (int round = 0; round < 50; ++round) site.match(posterior.law, 1);
  EXPECT_NEAR(site.cavity.posterior(site.prior).mean, posterior.law.mean, 1e-12);
  EXPECT_NEAR(site.cavity.posterior(site.prior).variance, posterior.law.variance, 1e-12);
}

}  // namespace
}  // namespace opinfer::posterior::search
