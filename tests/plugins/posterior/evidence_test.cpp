// The closed forms against numerical integration, and the sampler against enumeration.

#include <numbers>

#include "disturbances/series.hpp"
#include "posterior_fixture.hpp"
#include "sampler/chain.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

class PosteriorMathematics : public test::Posterior {
 protected:
  static Whitening plain_noise(int rows) {
    Whitening whitening;
    whitening.set(std::vector<RowNoise>(rows));
    return whitening;
  }

  static double normal_density(double value, double mean, double deviation) {
    return std::exp(-square((value - mean) / deviation) / 2) /
           (deviation * std::sqrt(2 * std::numbers::pi));
  }

  static constexpr double kLevel = 0.25;
};

// One neighbour with a weight in (0, 1), and momentum with a normal coefficient.
TEST_F(PosteriorMathematics, LinearEvidenceMatchesNumericalIntegration) {
  rules = registry.candidates({"degroot"});
  const Instance truth = generate({.agents = 4, .steps = 6, .process_noise = 0.1});
  const LearnRequest request{truth.panel, rules};
  const Problem problem(request);
  const Terms terms(problem);
  const DesignMatrix design(problem, 0, {truth.model.agents[0].neighbours.front().agent});
  const EffectPrior momentum{terms.first_of(Disturbance::Kind::kMomentum), 0.1, 0.2};
  Whitening whitening = plain_noise(6);
  whitening.integrate_out(terms.features[0], {&momentum, 1}, kLevel);
  Gram gram;
  gram.reset(design, whitening);
  const Priors priors(problem);
  const LinearPrior& prior = priors.rules[0].linear();
  const double closed_form =
      LinearEvidence().uneven(
          {design, gram, 1 / square(kLevel), problem.capabilities.rules[0], prior, {{0, 1}}},
          kImpossible) -
      whitening.log_determinant() / 2;

  constexpr double kStep = 0.01;
  const double weight_deviation = std::sqrt(prior.agent_variance + prior.edge_variance / 2) / 2;
  double integral = 0;
  for (int a = 0; a < 100; ++a) {
    for (int b = -100; b < 120; ++b) {
      const double weight = (a + 0.5) * kStep;
      double squares = 0;
      for (int row = 0; row < 6; ++row) {
        squares += square(problem.agents[0].change[row] - weight * design.columns(row, 0) -
                          b * kStep * terms.features[0](row, momentum.column));
      }
      integral += std::exp(-squares / square(kLevel) / 2) * square(kStep) *
                  normal_density(weight, prior.typical / 2, weight_deviation) *
                  normal_density(b * kStep, momentum.mean, momentum.deviation);
    }
  }
  EXPECT_NEAR(closed_form, std::log(integral), 0.01);
}

// A source over two steps, so that its two values can be integrated on a grid.
TEST_F(PosteriorMathematics, SeriesEvidenceMatchesNumericalIntegration) {
  const Instance truth = generate({.agents = 8, .steps = 2, .process_noise = 0.1});
  const LearnRequest request{truth.panel, rules};
  const Problem problem(request);
  const Terms terms(problem);
  const int source = terms.first_of(Disturbance::Kind::kSource);
  const SeriesLaw law{0, 0.8, 0.7, 0.4};
  constexpr double kScale = 0.3;
  const auto reach = [](int agent) { return 0.5 + 0.1 * agent; };
  SeriesEvidence evidence(terms);
  SeriesEvidence scaled(terms);
  for (int i = 0; i < problem.size(); ++i) {
    std::vector<double> moves = problem.agents[i].change;
    evidence.add_agent(problem.agents[i], reach(i), terms.features[i].col(source), as_vector(moves),
                       plain_noise(2), kLevel);
    scaled.add_agent(problem.agents[i], kScale * reach(i), terms.features[i].col(source),
                     as_vector(moves), plain_noise(2), kLevel);
  }

  constexpr double kStep = 0.05;
  double integral = 0;
  double first_moment = 0;
  for (int a = -70; a <= 70; ++a) {
    for (int b = -70; b <= 70; ++b) {
      const std::array series{a * kStep, b * kStep};
      double gain = 0;
      for (int i = 0; i < problem.size(); ++i) {
        for (const int t : {0, 1}) {
          const double move = problem.agents[i].change[t];
          const double pull = kScale * reach(i) * (series[t] + terms.features[i](t, source));
          gain += (square(move) - square(move - pull)) / (2 * square(kLevel));
        }
      }
      if (a == 10 && b == -4) {
        EXPECT_NEAR(scaled.log_likelihood(Eigen::Vector2d(series[0], series[1])), gain, 1e-9);
      }
      const double mass = std::exp(gain) * square(kStep) *
                          normal_density(series[0], 0, law.deviation) *
                          normal_density(series[1], law.persistence * series[0], law.step);
      integral += mass;
      first_moment += mass * series[0];
    }
  }
  EXPECT_NEAR(evidence.log_evidence(kScale, law), std::log(integral), 1e-4);
  EXPECT_NEAR(evidence.draw(nullptr)[0], first_moment / integral, 1e-4);
}

// All 3^6 signed graphs on four agents, at one state of the priors, disturbances and noise.
class FourAgents : public PosteriorMathematics {
 protected:
  using ByPair = std::array<double, 6>;

  FourAgents()
      : candidates(std::exchange(rules, registry.candidates({"degroot", "friedkin_johnsen"}))),
        truth(generate({.agents = 4, .steps = 5, .process_noise = 0.15})),
        request{truth.panel, candidates},
        problem(request),
        space(problem, problem.known, 0),
        chain(problem, space, std::vector<int>(6), {0.4, 0.4, false, std::vector<bool>(4)},
              std::make_shared<const Terms>(problem), Random(1)) {
    chain.disturbances().hold_on(1, random);
    chain.refresh(0.4, false);
    for (int i = 0; i < 4; ++i) chain.agent(i).attention() = Attention(chain.variants().size());
    chain.rescore();
  }

  ByPair enumerated() {
    const double reference = chain.log_posterior();
    ByPair exact{};
    double total = 0;
    for (int graph = 0; graph < 729; ++graph) {
      std::vector<int> signs;
      for (int left = graph; signs.size() < 6; left /= 3) signs.push_back(left % 3 - 1);
      chain.set_signs(signs);
      const double mass = std::exp(chain.log_posterior() - reference);
      total += mass;
      for (int pair = 0; pair < 6; ++pair) exact[pair] += mass * std::abs(signs[pair]);
    }
    for (double& probability : exact) probability /= total;
    return exact;
  }

  // Both the drawn signs and the mean of the conditional odds must give the enumeration's.
  void expect_exact_probabilities(const std::function<void()>& renew = [] {}) {
    ASSERT_TRUE(chain.disturbances().any_acts());
    const ByPair exact = enumerated();
    constexpr int kSweeps = 30000;
    ByPair signs{};
    ByPair odds{};
    for (int sweep = 0; sweep < kSweeps; ++sweep) {
      if (sweep % 3 == 0) renew();
      chain.sweep();
      for (int pair = 0; pair < 6; ++pair) {
        signs[pair] += std::abs(chain.signs()[pair]);
        odds[pair] += chain.conditional_odds()[pair].present();
      }
    }
    int in_doubt = 0;
    for (int pair = 0; pair < 6; ++pair) {
      EXPECT_NEAR(signs[pair] / kSweeps, exact[pair], 0.015) << pair;
      EXPECT_NEAR(odds[pair] / kSweeps, exact[pair], 0.015) << pair;
      in_doubt += static_cast<int>(std::abs(exact[pair] - 0.5) < 0.4);
    }
    EXPECT_GE(in_doubt, 3);
  }

  RuleSet candidates;
  Instance truth;
  LearnRequest request;
  Problem problem;
  SearchSpace space;
  Chain chain;
  Random random{2};
};

TEST_F(FourAgents, EdgeProbabilitiesMatchEnumeration) { expect_exact_probabilities(); }

TEST_F(FourAgents, InformedMovesKeepTheEdgeProbabilities) {
  chain.use_informed_moves();
  expect_exact_probabilities();
}

TEST_F(FourAgents, AttendingToSomeVariantsKeepsTheEdgeProbabilities) {
  // A false history, in which each agent had one variant, so that the others are often left out.
  const std::vector<Variant>& variants = chain.variants();
  std::vector<Attention> histories(4, Attention(variants.size()));
  for (int i = 0; i < 4; ++i) {
    std::vector<double> scores(variants.size(), -20);
    scores[i] = 0;
    for (int round = 0; round < 40; ++round) histories[i].draw(variants, scores, i, random);
  }
  ASSERT_LT(histories[0].plausible(1), 0.01);
  expect_exact_probabilities([&] {
    for (int i = 0; i < 4; ++i) {
      const std::vector<double> scores = chain.agent(i).variant_scores();
      chain.agent(i).attention() = histories[i];
      chain.agent(i).attention().draw(variants, scores, draw_index(scores, random), random);
    }
    chain.rescore();
  });
}

}  // namespace
}  // namespace opinfer::posterior
