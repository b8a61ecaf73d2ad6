// The closed forms against numerical integration, and the graph's moves against enumeration.

#include "evidence/agent_evidence.hpp"
#include "model/graph_prior.hpp"
#include "model/series_law.hpp"
#include "posterior_fixture.hpp"
#include "sample/chain.hpp"

namespace opinfer::posterior {
namespace {

class PosteriorMathematics : public test::Posterior {
 protected:
  static constexpr double kLevel = 0.25;

  // A chain with plain noise of that level, and without any disturbance.
  ChainState& start_chain(const GeneratorOptions& options, const Knowledge& knowledge = {}) {
    truth = generate_instance(options, registry.candidates({"degroot", "friedkin_johnsen"}), 1);
    request.emplace(LearnRequest{truth.panel, rules, knowledge});
    problem.emplace(*request);
    space.emplace(*problem, problem->known, 0);
    setting.emplace(*problem, truth.panel, *space, Priors{.noise_growth = {-40, 1}},
                    Parts{.slips = false});
    Start start(*setting);
    start.floors.high = kLevel;
    ChainState& state = chain.emplace(*setting, start, Random(1)).state;
    state.noise_floor = 0;
    for (TermValues& term : state.terms) term.acts = false;
    chain->refresh();
    return state;
  }

  static double normal_density(double value, double mean, double deviation) {
    return std::exp(log_normal(value, mean, deviation));
  }

  Instance truth;
  std::optional<LearnRequest> request;
  std::optional<Problem> problem;
  std::optional<SearchSpace> space;
  std::optional<Setting> setting;
  std::optional<Chain> chain;
};

// One neighbour with a normal weight, and momentum with a normal loading.
TEST_F(PosteriorMathematics, LinearEvidenceMatchesNumericalIntegration) {
  rules = registry.candidates({"degroot"});
  ChainState& state = start_chain({.agents = 4, .steps = 6, .process_noise = 0.1});
  const int momentum = setting->terms->first_of(Disturbance::Kind::kMomentum);
  state.terms[momentum] = {.acts = true, .size = 0.2, .disparity = 1, .mean = 0.1};
  const Agent& agent = state.agents[0];
  Whitening whitening;
  whitening.reset(state, agent);
  whitening.add_shared_terms();
  const double closed_form =
      state.evidence(0).rule(1).log_evidence({{0, 1}}) + whitening.log_normaliser();

  constexpr double kStep = 0.01;
  const WeightLaw& law = state.weight_laws[0];
  const double weight_deviation = std::sqrt(law.agent_variance + law.edge_variance / 2) / 2;
  double integral = 0;
  for (int a = -50; a < 150; ++a) {
    for (int b = -100; b < 120; ++b) {
      double density = normal_density(a * kStep, law.typical / 2, weight_deviation) *
                       normal_density(b * kStep, 0.1, 0.2);
      for (const Transition& row : agent.rows) {
        const double mean = a * kStep * row.before.gap(1) / setting->spread() +
                            b * kStep * state.term_feature(momentum, row);
        density *= normal_density(row.change() / setting->spread(), mean, kLevel);
      }
      integral += density * square(kStep);
    }
  }
  EXPECT_NEAR(closed_form, std::log(integral), 1e-4);
}

// A source over two steps, so that its two values can be integrated on a grid.
TEST_F(PosteriorMathematics, SeriesEvidenceMatchesNumericalIntegration) {
  ChainState& state = start_chain({.agents = 8, .steps = 2, .process_noise = 0.1});
  const int source = setting->terms->first_of(Disturbance::Kind::kSource);
  const SeriesLaw law{0, 0.8, 0.7, 0.4};
  constexpr double kScale = 0.3;
  const Eigen::VectorXd reach = Eigen::VectorXd::LinSpaced(8, 0.5, 1.2);
  SeriesEvidence evidence = evidence_on_series(state, source, source, reach);
  const SeriesEvidence scaled = evidence_on_series(state, source, source, kScale * reach);

  constexpr double kStep = 0.05;
  double integral = 0;
  double first_moment = 0;
  for (int a = -70; a <= 70; ++a) {
    for (int b = -70; b <= 70; ++b) {
      const Eigen::Vector3d series(a * kStep, b * kStep, 0);
      double gain = 0;
      for (const Agent& agent : state.agents) {
        for (const Transition& row : agent.rows) {
          const double move = row.change() / setting->spread();
          const double pull =
              kScale * reach[agent.index] *
              (series[row.step] + setting->terms->feature(setting->terms->shared[source], row));
          gain += (square(move) - square(move - pull)) / (2 * square(kLevel));
        }
      }
      if (a == 10 && b == -4) {
        EXPECT_NEAR(scaled.log_likelihood(series), gain, 1e-9);
      }
      const double mass = std::exp(gain) * square(kStep) *
                          normal_density(series[0], 0, law.deviation) *
                          normal_density(series[1], law.persistence * series[0], law.step);
      integral += mass;
      first_moment += mass * series[0];
    }
  }
  EXPECT_NEAR(evidence.log_evidence(kScale, law), std::log(integral), 1e-4);
  Random random(1);
  constexpr int kDraws = 20000;
  double sum = 0;
  for (int k = 0; k < kDraws; ++k) sum += evidence.draw(random)[0];
  EXPECT_NEAR(sum / kDraws, first_moment / integral, 0.01);
}

// All signed graphs on a few agents, at one state of the priors, disturbances and noise.
class FewAgents : public PosteriorMathematics {
 protected:
  using ByEdge = std::vector<double>;  // Forward and backward, for each pair.

  void start(int agents, const Knowledge& knowledge) {
    rules = registry.candidates({"degroot", "friedkin_johnsen", "repelling", "hegselmann_krause"});
    ChainState& state =
        start_chain({.agents = agents, .steps = 5, .process_noise = 0.15}, knowledge);
    state.noise_floor = 0.35;
    state.terms.front() = {.acts = true, .size = 0.1};
    chain->refresh();
  }

  ByEdge enumerated() {
    ChainState& state = chain->state;
    ByEdge exact(2 * space->pairs.size());
    double total = 0;
    const auto choices = space->pairs.front().state_count;
    for (int graph = 0; graph < std::pow(choices, space->pairs.size()); ++graph) {
      for (int pair = 0, left = graph; pair < space->pairs.size(); ++pair, left /= choices)
        state.set_pair(pair, space->pairs[pair].states()[left % choices]);
      double log_mass = graph_block().log_density();
      for (const Agent& agent : state.agents) {
        std::vector<double> logs;
        std::vector<double> evidences = state.evidence(agent.index).log_evidences();
        state.evidence(agent.index).log_shares(has_negative(agent.links), logs);
        as_vector(logs) += as_vector(evidences);
        log_mass += log_sum_exp(logs);
      }
      total += std::exp(log_mass);
      for (int pair = 0; pair < space->pairs.size(); ++pair) {
        exact[2 * pair] += std::exp(log_mass) * std::abs(state.pairs[pair].forward);
        exact[2 * pair + 1] += std::exp(log_mass) * std::abs(state.pairs[pair].backward);
      }
    }
    as_vector(exact) /= total;
    return exact;
  }

  // Both the drawn states and the mean of the conditional odds must give the enumeration's.
  void expect_exact_probabilities() {
    constexpr int kUpdates = 15000;
    const ByEdge exact = enumerated();
    ByEdge drawn(exact.size());
    ByEdge odds(exact.size());
    for (int update = 0; update < kUpdates; ++update) {
      graph_block().update(chain->random);
      for (int edge = 0; edge < exact.size(); ++edge) {
        const PairState state = chain->state.pairs[edge / 2];
        drawn[edge] += std::abs(edge % 2 == 0 ? state.forward : state.backward);
        odds[edge] += chain->state.odds[edge / 2][edge % 2].present();
      }
    }
    int in_doubt = 0;
    for (int edge = 0; edge < exact.size(); ++edge) {
      EXPECT_NEAR(drawn[edge] / kUpdates, exact[edge], 0.015) << edge;
      EXPECT_NEAR(odds[edge] / kUpdates, exact[edge], 0.015) << edge;
      in_doubt += static_cast<int>(std::abs(exact[edge] - 0.5) < 0.4);
    }
    EXPECT_GE(in_doubt, exact.size() / 2);
  }

  Block& graph_block() { return *chain->blocks[1]; }
};

TEST_F(FewAgents, MutualEdgeProbabilitiesMatchEnumeration) {
  start(4, {.undirected = true});
  expect_exact_probabilities();
}

TEST_F(FewAgents, OneWayEdgeProbabilitiesMatchEnumeration) {
  start(3, {});
  expect_exact_probabilities();
}

TEST_F(FewAgents, AttendingToSomeVariantsKeepsTheEdgeProbabilities) {
  start(4, {.undirected = true});
  // A false history, in which each agent had one variant, so that the others are often left out.
  chain->state.phase = Phase::kAdapting;
  for (int i = 0; i < 4; ++i) {
    std::vector<double> evidences(setting->variants.size(), -20);
    evidences[i] = 0;
    for (int round = 0; round < 200; ++round)
      chain->state.evidence(i).draw_variant(evidences, chain->random);
  }
  chain->state.phase = Phase::kSampling;
  expect_exact_probabilities();
}

}  // namespace
}  // namespace opinfer::posterior
