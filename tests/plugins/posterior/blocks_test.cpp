// Every block of the model, in every kind of model, must keep the joint distribution, and the whole
// chain must return the prior where the data say nothing.

#include <gmock/gmock.h>

#include "opinfer/mcmc/validation.hpp"
#include "sample/chain.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::posterior {
namespace {

// With some ten thousand statistics, a sound sampler exceeds this for one seed in a hundred.
constexpr double kLargestDiscrepancy = 4.9;

struct Design {
  std::string name;
  std::vector<std::string> rules;
  int agents;
  Knowledge knowledge;
  std::function<double(Random&)> answer = [](Random& random) { return random.normal(); };
  AnswerScale scale;
};

void PrintTo(const Design& design, std::ostream* out) { *out << design.name; }

// The values only set the units and the covariates. There are gaps in every place.
Panel panel_of(const Design& design) {
  Random random(1);
  Panel panel{.agents = std::vector<std::string>(design.agents),
              .inputs = {"news"},
              .answers = design.scale};
  for (const int times : {5, 3}) {
    Trajectory& trajectory = panel.trajectories.emplace_back();
    trajectory.states.assign(times, State(design.agents));
    trajectory.inputs = {trajectory.states};
    for (int t = 0; t < times; ++t) {
      for (double& answer : trajectory.states[t]) answer = design.answer(random);
      for (double& input : trajectory.inputs[0][t]) input = random.normal();
    }
  }
  for (const auto [k, t, agent] : std::vector<std::array<int, 3>>{{0, 0, 0},
                                                                  {0, 1, 0},
                                                                  {0, 2, 1},
                                                                  {0, 3, 1},
                                                                  {0, 4, 2},
                                                                  {1, 1, 0},
                                                                  {1, 0, 3},
                                                                  {1, 1, 3},
                                                                  {1, 2, 3}}) {
    panel.trajectories[k].states[t][agent] = kMissing;
  }
  return panel;
}

// What is rare in real data is common here, so that every move is tried often.
Priors lively_priors() {
  return {.no_network = 0.1,
          .reciprocity = {0.5, 1},
          .popularity = {1, 0.2, 0.1, 0.1, 0.05, 0.02, 0.01, 0.01},
          .agents_per_rule = 1,
          .rule_share = {0, 1},
          .disturbance = 0.3,
          .further_series = 0.5,
          .level_count = 0.2,
          .noise = {-1.2, 0.5},
          .wide_move = {-2, 1},
          .wild_move = {-3, 1},
          .rest = {-2, 1},
          .repeat = {-2.5, 1},
          .wild_answer = {-3, 1},
          .presence = {0.5, 1}};
}

class EveryBlock : public testing::TestWithParam<Design> {
 protected:
  static Registry registry_of(const Design& design) { return test::registry_with(design.rules); }

  EveryBlock() {
    start.floors.high = start.floors.low;
    chain.emplace(setting, start, Random(2));
    // A warm-up on other data leaves uneven chances of visits and attention, which must not matter.
    chain->state.phase = Phase::kAdapting;
    for (const auto& block : chain->blocks) block->draw_from_prior(chain->random);
    for (int iteration = 0; iteration < 100; ++iteration) chain->iterate();
    chain->state.phase = Phase::kSampling;
    for (const auto& block : chain->blocks) model.blocks.push_back(block.get());
  }

  static void expect_agreement(const std::vector<Discrepancy>& found, const std::string& updated) {
    for (const Discrepancy& one : found)
      EXPECT_LT(std::abs(one.z), kLargestDiscrepancy) << one.statistic << " after " << updated;
  }

  Registry registry = registry_of(GetParam());
  Panel panel = panel_of(GetParam());
  LearnRequest request{panel, registry.candidates(GetParam().rules), GetParam().knowledge};
  Problem problem{request};
  SearchSpace space{problem, problem.known, 0};
  Setting setting{problem, panel, space, lively_priors(), {}};
  Start start{setting};
  std::optional<Chain> chain;
  TestedModel model{.data_blocks = 2,
                    .complete = [this](Random& random) { chain->state.given_slips(random); }};
};

TEST_P(EveryBlock, KeepsTheJointDistributionByItself) {
  for (Block* block : model.blocks) {
    const auto found =
        test_joint_distribution(model, {&block, 1}, {.replicates = 400, .cycles = 3}, Random(3));
    expect_agreement(found, block->name());
    // A block that never moved would pass too. The record of states has nothing to draw.
    if (problem.is_discrete() && block == model.blocks.back()) continue;
    const auto own =
        std::ranges::find(found, block->name() + ".log_density", &Discrepancy::statistic);
    EXPECT_GT(own->changed, 0.1) << block->name();
  }
}

TEST_P(EveryBlock, KeepsTheJointDistributionWithAllOthers) {
  expect_agreement(
      test_joint_distribution(model, model.blocks, {.replicates = 1000, .cycles = 4}, Random(4)),
      "all");
}

TEST_P(EveryBlock, ReturnsThePriorWithoutData) {
  model.blocks.resize(model.blocks.size() - model.data_blocks);
  for (Trajectory& trajectory : chain->state.opinions.trajectories) {
    for (State& state : trajectory.states) std::ranges::fill(state, kMissing);
  }
  for (Agent& agent : chain->state.agents) chain->state.set_rows(agent);
  expect_agreement(test_prior_recovery(model, 6000, Random(5)), "a long run");
}

double heaped_answer(Random& random) {
  return random.chance(0.8) ? 5 * random.below(5) : random.below(21);
}

AnswerScale scale_to_twenty() {
  AnswerScale scale;
  for (int level = 0; level <= 20; ++level) scale.levels.push_back(level);
  return scale;
}

INSTANTIATE_TEST_SUITE_P(
    Posterior, EveryBlock,
    testing::Values(
        Design{"four_rules", {"degroot", "friedkin_johnsen", "repelling", "hegselmann_krause"}, 8},
        Design{"heaped_scale",
               {"friedkin_johnsen", "repelling", "hegselmann_krause"},
               5,
               {.directed = true},
               heaped_answer,
               scale_to_twenty()},
        Design{"sampled_rules", {"degroot", "memory", "deffuant"}, 4, {.undirected = true}},
        Design{"states", {"voter", "glauber"}, 5, {}, [](Random& random) {
                 return random.below(2);
               }}));

}  // namespace
}  // namespace opinfer::posterior
