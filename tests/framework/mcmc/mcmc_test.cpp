#include <gmock/gmock.h>

#include <numeric>

#include "opinfer/mcmc/diagnostics.hpp"
#include "opinfer/mcmc/validation.hpp"

namespace opinfer::mcmc {
namespace {

double below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

TEST(Probability, MatchesTheLibraryAndTheFormulas) {
  for (int step = 0; step < 100; ++step) {
    const double z = -7.9 + 0.13 * step;
    EXPECT_NEAR(log_normal_mass({.high = z}), std::log(below(z)), 1e-9);
    EXPECT_NEAR(log_gamma(0.37 * step + 1), std::lgamma(0.37 * step + 1), 1e-9);
  }
  EXPECT_NEAR(std::exp(log_normal_mass({-1, 1})), 0.6827, 1e-4);
  EXPECT_NEAR(log_normal_mass({30 - 1e-9, 31}), log_normal_mass({30, 31}), 1e-6);
  EXPECT_NEAR(std::exp(log_beta(2, 3)), 1.0 / 12, 1e-12);
  EXPECT_NEAR(chi_squared_cdf(3, 2), 1 - std::exp(-1.5), 1e-12);
  EXPECT_NEAR(chi_squared_cdf(0.04, 1), std::erf(std::sqrt(0.02)), 1e-12);
}

TEST(Probability, TruncatedNormalsHaveTheirMeans) {
  Random random(3);
  for (const Range range : {Range{.low = -1}, {.low = 3}, {-0.2, 1.1}, {4, 4.1}, {-9, -7}}) {
    constexpr int kDraws = 20000;
    double sum = 0;
    for (int k = 0; k < kDraws; ++k) sum += draw_truncated_normal(range, random);
    const double fall =
        std::exp(log_standard_normal(range.low)) - std::exp(log_standard_normal(range.high));
    EXPECT_NEAR(sum / kDraws, fall / std::exp(log_normal_mass(range)), 0.02) << range.low;
  }
}

TEST(Slice, KeepsItsTarget) {
  Random random(1);
  Slice slice(8);
  double value = 0;
  double sum = 0;
  double squares = 0;
  constexpr int kDraws = 40000;
  for (int k = -100; k < kDraws; ++k) {
    value = slice.step(value, k < 0, random, [](double at) { return -square(at - 3) / 8; });
    sum += k < 0 ? 0 : value;
    squares += k < 0 ? 0 : square(value - 3);
  }
  EXPECT_NEAR(sum / kDraws, 3, 0.1);
  EXPECT_NEAR(squares / kDraws, 4, 0.3);
}

// Four stationary chains x' = ρ x + noise, of variance 1.
Draws autoregressive(double persistence) {
  Random random(5);
  Draws draws(4);
  for (std::vector<double>& chain : draws) {
    chain.push_back(random.normal());
    while (chain.size() < 4000)
      chain.push_back(persistence * chain.back() +
                      std::sqrt(1 - square(persistence)) * random.normal());
  }
  return draws;
}

TEST(Diagnostics, GiveTheEffectiveSizeOfAnAutoregression) {
  for (const double persistence : {0.0, 0.8}) {
    const Draws draws = autoregressive(persistence);
    const double size = 16000 * (1 - persistence) / (1 + persistence);
    EXPECT_NEAR(bulk_effective_size(draws) / size, 1, 0.15);
    EXPECT_NEAR(monte_carlo_error(draws) * std::sqrt(size), 1, 0.1);
    EXPECT_NEAR(r_hat(draws), 1, 0.01);
  }
}

TEST(Diagnostics, ShowChainsThatDifferInPlaceOrWidthOrDrift) {
  const auto with = [](const auto& change) {
    Draws draws = autoregressive(0);
    for (int k = 0; k < draws[0].size(); ++k) draws[0][k] = change(draws[0][k], k);
    return r_hat(draws);
  };
  EXPECT_GT(with([](double x, int) { return x + 1; }), 1.05);
  EXPECT_GT(with([](double x, int) { return 3 * x; }), 1.05);
  EXPECT_GT(with([](double x, int k) { return x + (k - 2000) / 1000.0; }), 1.05);
  EXPECT_EQ(r_hat({{2, 2, 2, 2}, {2, 2, 2, 2}}), 1);
  EXPECT_EQ(r_hat({{1, 1, 1, 1}, {2, 2, 2, 2}}), kUnlimited);
}

// A switch that is on with probability 0.3, and one observation y ~ N(switch, 1).
class Switch : public Block {
 public:
  enum Fault { kNone, kVisitsByItsState, kIgnoresTheData };

  explicit Switch(Fault fault) : fault_(fault) {}

  std::string name() const override { return "switch"; }
  double log_density() override { return std::log(is_on ? 0.3 : 0.7); }
  void draw_from_prior(Random& random) override { is_on = random.chance(0.3); }
  void update(Random& random) override {
    if (fault_ == kVisitsByItsState && !is_on && random.chance(0.5)) return;
    const double log_factor =
        fault_ == kIgnoresTheData || std::isnan(observation) ? 0 : observation - 0.5;
    is_on = random.chance(logistic(std::log(0.3 / 0.7) + log_factor));
  }

  bool is_on = false;
  double observation = std::numeric_limits<double>::quiet_NaN();

 private:
  Fault fault_;
};

class Observation : public Block {
 public:
  explicit Observation(Switch& cause) : cause_(cause) {}

  std::string name() const override { return "observation"; }
  double log_density() override { return log_normal(cause_.observation, cause_.is_on, 1); }
  void draw_from_prior(Random& random) override {
    cause_.observation = cause_.is_on + random.normal();
  }
  void update(Random& /*random*/) override {}

 private:
  Switch& cause_;
};

double worst(const std::vector<Discrepancy>& found) {
  double z = 0;
  for (const Discrepancy& one : found) z = std::max(z, std::abs(one.z));
  return z;
}

TEST(Validation, PassesASoundUpdateAndFailsEachFaultyOne) {
  const auto joint = [](Switch::Fault fault) {
    Switch block(fault);
    Observation data(block);
    return worst(test_joint_distribution({{&block, &data}, 1}, std::array<Block*, 1>{&block},
                                         {3000, 2}, Random(1)));
  };
  const auto prior = [](Switch::Fault fault) {
    Switch block(fault);
    return worst(test_prior_recovery({{&block}}, 3000, Random(1)));
  };
  EXPECT_LT(joint(Switch::kNone), 3.5);
  EXPECT_LT(prior(Switch::kNone), 3.5);
  EXPECT_GT(joint(Switch::kVisitsByItsState), 5);
  EXPECT_GT(prior(Switch::kVisitsByItsState), 5);
  EXPECT_GT(joint(Switch::kIgnoresTheData), 5);
}

}  // namespace
}  // namespace opinfer::mcmc
