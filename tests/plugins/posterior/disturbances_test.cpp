// What else moves opinions, how answers are given, and whether there is influence at all.

#include <functional>
#include <numeric>

#include "posterior_fixture.hpp"

namespace opinfer::test {
namespace {

class Disturbed : public Posterior {
 protected:
  using Kind = Disturbance::Kind;
  using Move = std::function<double(const std::vector<State>& past, int trajectory, int agent)>;
  static constexpr int kAgents = 12;

  Panel roll(int trajectories, int steps, const Move& move) {
    Panel panel;
    for (int i = 0; i < kAgents; ++i) panel.agents.push_back(std::to_string(i));
    for (int k = 0; k < trajectories; ++k) {
      std::vector<State> states{State(kAgents)};
      for (double& opinion : states[0]) opinion = random.uniform({-1, 1});
      for (int t = 0; t < steps; ++t) {
        State next = states.back();
        for (int i = 0; i < kAgents; ++i) next[i] += move(states, k, i) + 0.02 * random.normal();
        states.push_back(next);
      }
      panel.trajectories.push_back({.states = states});
    }
    return panel;
  }

  Estimate learn_and_test(const Panel& data) const {
    return registry.strategy()->learn(
        {.data = data, .rules = rules, .effort = effort, .test_influence = true});
  }

  static DisturbanceBelief belief(const Estimate& found, Kind kind, int lead = 0) {
    for (const DisturbanceBelief& one : found.disturbances) {
      if (one.kind == kind && one.lead == lead) return one;
    }
    return {};
  }

  static int edge_count(const Estimate& found) {
    int count = 0;
    for (const AgentModel& agent : found.model.agents) count += agent.neighbours.size();
    return count;
  }

  static void change_answers(Panel& panel, const std::function<double(double)>& change) {
    for (Trajectory& trajectory : panel.trajectories) {
      for (State& state : trajectory.states) std::ranges::transform(state, state.begin(), change);
    }
  }

  static double rate(int agent) { return 0.1 + 0.025 * agent; }

  Random random{7};
};

TEST_F(Disturbed, ASourceIsNoInfluence) {
  const Estimate found = learn_and_test(roll(4, 5, [](const auto& past, int k, int i) {
    return rate(i) * (0.5 * k - 0.8 - past.back()[i]);
  }));
  EXPECT_EQ(edge_count(found), 0);
  EXPECT_EQ(found.influence.value().finding, InfluenceVerdict::Finding::kNone);
  EXPECT_NEAR(belief(found, Kind::kSource).effect, rate(kAgents / 2), 0.04);
  EXPECT_GT(found.movement.at("source"), 0.8);
}

TEST_F(Disturbed, AMemberWhoStartsAtTheSourceOfOneDiscussionIsNoHub) {
  const Estimate found = learn_and_test(roll(1, 20, [](const auto& past, int /*k*/, int i) {
    return rate(i) * (past.front()[kAgents - 1] - past.back()[i]);
  }));
  EXPECT_LT(found.model.agents[kAgents - 1].neighbours.size(), kAgents / 2);
  for (const EdgeBelief& edge : found.edges.value()) EXPECT_LT(edge.probability, 0.9);
}

TEST_F(Disturbed, MomentumAndACommonDriftAreNoInfluence) {
  const Estimate found = learn_and_test(roll(1, 30, [](const auto& past, int /*k*/, int i) {
    return 0.03 + 0.6 * (past.back()[i] - past[std::max<int>(past.size(), 2) - 2][i]);
  }));
  EXPECT_EQ(edge_count(found), 0);
  EXPECT_GT(found.influence.value().p_value, 0.05);
  EXPECT_NEAR(belief(found, Kind::kMomentum).effect, 0.6, 0.12);
}

TEST_F(Disturbed, APullTowardsTheMeanIsInfluenceWithoutEdges) {
  const Estimate found = learn_and_test(roll(6, 5, [](const auto& past, int /*k*/, int i) {
    return rate(i) *
           (std::reduce(past.back().begin(), past.back().end()) / kAgents - past.back()[i]);
  }));
  EXPECT_EQ(edge_count(found), 0);
  EXPECT_EQ(found.influence.value().finding, InfluenceVerdict::Finding::kGroupMean);
}

TEST_F(Disturbed, ARingIsFoundUnderCommonShocks) {
  const Estimate found = learn_and_test(roll(4, 5, [](const auto& past, int k, int i) {
    const State& now = past.back();
    return 0.25 * (now[(i + 1) % kAgents] + now[(i + kAgents - 1) % kAgents] - 2 * now[i]) +
           0.15 * Random(10 * k + past.size()).normal();
  }));
  EXPECT_EQ(edge_count(found), 2 * kAgents);
  for (int i = 0; i < kAgents; ++i) EXPECT_GT(probability(found, i, (i + 1) % kAgents), 0.9);
  EXPECT_EQ(found.influence.value().finding, InfluenceVerdict::Finding::kNetwork);
}

TEST_F(Disturbed, AnExactFitIsInfluenceThoughDisturbancesCouldImitateIt) {
  const Estimate found = learn_and_test(generate({.agents = 6, .steps = 10}).panel);
  EXPECT_EQ(found.influence.value().finding, InfluenceVerdict::Finding::kNetwork);
}

TEST_F(Disturbed, ASourceWithoutNoiseIsNoInfluence) {
  Panel panel = roll(4, 5, [](const auto&, int, int) { return 0.0; });
  for (int k = 0; k < 4; ++k) {
    std::vector<State>& states = panel.trajectories[k].states;
    for (int t = 1; t < states.size(); ++t) {
      for (int i = 0; i < kAgents; ++i)
        states[t][i] = std::lerp(states[t - 1][i], 0.5 * k - 0.8, rate(i));
    }
  }
  const Estimate found = learn_and_test(panel);
  EXPECT_EQ(edge_count(found), 0);
  EXPECT_GT(found.influence.value().p_value, 0.05);
}

TEST_F(Disturbed, AnInputIsFoundAtEitherTiming) {
  const auto input = [](int k, int t, int i) { return Random(1000 * k + 20 * t + i).normal(); };
  for (const int lead : {0, 1}) {
    Panel panel = roll(2, 8, [&](const auto& past, int k, int i) {
      return 0.05 * input(k, past.size() - 1 + lead, i);
    });
    panel.inputs = {"news"};
    for (int k = 0; k < 2; ++k) {
      auto& values = panel.trajectories[k].inputs.emplace_back(9, State(kAgents));
      for (int t = 0; t < 9; ++t) {
        for (int i = 0; i < kAgents; ++i) values[t][i] = input(k, t, i);
      }
    }
    const Estimate found = learn(panel);
    const DisturbanceBelief acting = belief(found, Kind::kInput, lead);
    EXPECT_NEAR(acting.effect, 0.05, 0.005);
    EXPECT_THAT(acting.interval.high - acting.interval.low, testing::DoubleNear(0.005, 0.003));
    EXPECT_LT(belief(found, Kind::kInput, 1 - lead).probability, 0.5);
  }
}

TEST_F(Disturbed, FindsTheScaleAndTheHeaps) {
  const auto wander = [&](const auto& /*past*/, int /*k*/, int /*i*/) {
    return 0.2 * random.normal();
  };
  Panel likert = roll(3, 5, wander);
  change_answers(likert, [](double x) { return std::clamp(std::round(2 * x + 3), 1.0, 5.0); });
  const RecordModel scale = learn(likert).record.value();
  EXPECT_TRUE(scale.found);
  EXPECT_THAT(scale.answers.levels, testing::ElementsAre(1, 2, 3, 4, 5));

  Panel heaped = roll(3, 5, wander);
  change_answers(heaped, [&](double x) {
    const double step = random.chance(0.5) ? 10 : 1;
    return step * std::round(50 * x / step);
  });
  EXPECT_THAT(learn(heaped).record.value().heaps, testing::Contains(10));
  EXPECT_FALSE(learn(roll(3, 5, wander)).record.has_value());
}

TEST_F(Disturbed, KnownEdgesSayNothingOnTheOthers) {
  Knowledge known;
  for (int i = 0; i < kAgents; ++i) {
    for (const int step : {1, 2, 3}) known.edges[{i, (i + step) % kAgents}] = EdgeStatus::kPresent;
  }
  Panel panel =
      roll(1, 2, [](const auto& past, int /*k*/, int i) { return -0.5 * past.back()[i]; });
  change_answers(panel, [](double x) { return std::round(2 * x); });
  EXPECT_NEAR(edge_count(learn(panel, known)), 6 * kAgents, 4);
}

TEST_F(Disturbed, AnOffsetChangesNoEdge) {
  const Instance truth = generate({.agents = 8, .steps = 12, .decimals = 6});
  Panel shifted = truth.panel;
  change_answers(shifted, [](double x) { return 1e5 + x / 4 - std::remainder(x / 4, 1e-6); });
  EXPECT_EQ(edges_of(learn(shifted).model), edges_of(learn(truth.panel).model));
}

TEST_F(Disturbed, NoVerdictRestsOnOneOutlier) {
  Panel panel = roll(1, 20, [&](const auto&, int, int) { return 0.1 * random.normal(); });
  panel.trajectories[0].states[5][2] = 9e9;
  const Estimate found = learn_and_test(panel);
  EXPECT_EQ(edge_count(found), 0);
  EXPECT_GT(found.influence.value().p_value, 0.05);
  for (const Warning& warning : found.warnings) {
    EXPECT_THAT(warning.code, testing::Not(testing::AnyOf("consensus", "move_as_one")));
  }
}

}  // namespace
}  // namespace opinfer::test
