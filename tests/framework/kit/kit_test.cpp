#include <gtest/gtest.h>

#include "opinfer/kit/linear_rule.hpp"
#include "opinfer/kit/rule.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::kit {
namespace {

// Uses all that an agent can see, under every kind of weights.
struct Anchored {
  template <typename T>
  T update(const Agent<T>& me) const {
    T sum = me.self_weight * me.opinion;
    for (const Other<T>& other : me.neighbours) {
      sum += other.weight * other.sign * tanh(me.parameter("gain") * other.opinion);
    }
    return 0.5 * sum + me.parameter("pull") * me.anchor;
  }
};

Declaration anchored(Weights weights) {
  return {.name = "anchored",
          .parameters = {{"gain", {0, kUnlimited}, {1, 2}}, {"pull", {}, {0.1, 0.4}}},
          .weights = weights,
          .negative_edges = NegativeEdges::kAllowed};
}

struct Drifting {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/) const {
    return now.gap(neighbour);
  }
  double own_feature(const Situation& now, int /*k*/) const { return -now.own(); }
};

LoadedRule only_rule(const Plugin& plugin) {
  Registry registry;
  registry.add(plugin, "the test");
  return registry.rule(plugin.rules[0].info.name);
}

LoadedRule anchored_rule(Weights weights) {
  Plugin plugin;
  add_rule<Anchored>(plugin, anchored(weights));
  return only_rule(plugin);
}

// Agent 0 among others whose opinions are random, and now and then absent.
struct Watched {
  static constexpr int kAgents = 11;

  Watched(LoadedRule loaded, const std::vector<Neighbour>& neighbours) : rule(std::move(loaded)) {
    Random random(1);
    truth = draw_agent(rule, neighbours, random);
    states.resize(24);
    for (State& state : states) {
      state = test::random_state(kAgents, random);
      state[1 + random.below(kAgents - 1)] = kMissing;
      const Situation now{0, state, random.uniform({-1, 1})};
      transitions.push_back({now, rule->step(truth, now)});
    }
  }

  std::optional<AgentModel> fit(const FitRequest& request) const {
    return rule->learner({0, kAgents, transitions})->fit(request);
  }

  void expect_recovered(const std::optional<AgentModel>& model) const {
    ASSERT_TRUE(model);
    ASSERT_EQ(test::signed_sources(*model), test::signed_sources(truth));
    EXPECT_LT(one_step_rmse(*rule.rule, *model, transitions), 1e-13);
    for (const auto& [name, value] : truth.parameters)
      EXPECT_NEAR(model->parameter(name), value, 1e-9);
    for (int j = 0; j < truth.neighbours.size(); ++j) {
      EXPECT_NEAR(model->neighbours[j].weight.value_or(0), truth.neighbours[j].weight.value_or(0),
                  1e-9);
    }
  }

  LoadedRule rule;
  AgentModel truth;
  std::vector<State> states;
  std::vector<Transition> transitions;
};

TEST(Kit, AnAbsentNeighboursShareFallsBackOnTheAgent) {
  const AgentModel model{.neighbours = {{1, -1, -0.25}, {2, 1, 0.5}},
                         .parameters = {{"gain", 2}, {"pull", 0.1}}};
  const State state{0.4, 0.3, kMissing};
  EXPECT_DOUBLE_EQ(anchored_rule(Weights::kShares)->step(model, {0, state, 1}),
                   0.5 * (0.75 * 0.4 - 0.25 * std::tanh(0.6)) + 0.1);
}

TEST(Kit, DrawsSharesInTheNetworksProportions) {
  Random random(1);
  const AgentModel model = draw_agent(anchored_rule(Weights::kShares), {{1, 1, 10}, {2, -1, -30}},
                                      random, {{"weight", {1, 1}}});
  EXPECT_DOUBLE_EQ(model.neighbours[0].weight.value_or(0), 1.0 / 6);
  EXPECT_DOUBLE_EQ(model.neighbours[1].weight.value_or(0), -0.5);
  EXPECT_DOUBLE_EQ(model.self_weight.value_or(0), 1.0 / 3);
}

TEST(Kit, RecoversParametersSignsAndSupportUnderEveryKindOfWeights) {
  for (const Weights weights : {Weights::kShares, Weights::kFree, Weights::kNone}) {
    SCOPED_TRACE(static_cast<int>(weights));
    const Watched agent(anchored_rule(weights), {{2, 1}, {5, -1}, {7, 1}});
    agent.expect_recovered(agent.fit({.required = {{2, 0}, {5, 0}, {7, 0}}}));
    agent.expect_recovered(agent.fit({.support = Support::kSparse}));
  }
}

TEST(Kit, DifferentiatesMoreUnknownsThanOnePassCarries) {
  const std::vector<Neighbour> nine{{1}, {2}, {3}, {4}, {5}, {6}, {7}, {8}, {9}};
  const Watched agent(anchored_rule(Weights::kShares), nine);
  agent.expect_recovered(agent.fit({.required = nine}));
}

TEST(Kit, AFixedFitIsALeastSquaresMinimumWhereASparseFitHasNoAnswer) {
  const Watched agent(anchored_rule(Weights::kFree), {{2}, {5}, {7}});
  EXPECT_FALSE(agent.fit({.support = Support::kSparse, .excluded = {5}}));
  const AgentModel model = agent.fit({.required = {{2}, {7}}}).value();
  const double error = one_step_rmse(*agent.rule.rule, model, agent.transitions);
  for (const double factor : {0.95, 1.05}) {
    std::vector<AgentModel> nearby(3, model);
    nearby[0].parameters["gain"] *= factor;
    nearby[1].parameters["pull"] *= factor;
    nearby[2].neighbours[0].weight = factor * model.neighbours[0].weight.value_or(0);
    for (const AgentModel& other : nearby) {
      EXPECT_GT(one_step_rmse(*agent.rule.rule, other, agent.transitions), error);
    }
  }
}

TEST(Kit, ARuleThatNeedsANegativeEdgeGivesNoModelWithoutOne) {
  Declaration declaration = anchored(Weights::kShares);
  declaration.negative_edges = NegativeEdges::kRequired;
  Plugin plugin;
  add_rule<Anchored>(plugin, declaration);
  const Watched agent(only_rule(plugin), {{2, -1}, {5}});
  EXPECT_FALSE(agent.fit({.required = {{5}}}));
  agent.expect_recovered(agent.fit({.support = Support::kSparse}));
}

TEST(Kit, ALinearRuleHasALinearFormAndIsRecovered) {
  Plugin plugin;
  add_linear_rule<Drifting>(plugin, {.name = "drifting", .parameters = {{"drift", {0, 0.5}}}});
  const Watched agent(only_rule(plugin), {{3}, {4}});
  ASSERT_NE(agent.rule->linear_form(), nullptr);
  EXPECT_GT(agent.truth.self_weight, 0);
  agent.expect_recovered(agent.fit({.required = {{3}, {4}}}));
  agent.expect_recovered(agent.fit({.support = Support::kSparse}));
}

TEST(Kit, RefusesDeclarationsThatMakeNoSense) {
  Plugin plugin;
  EXPECT_THROW(add_rule<Anchored>(plugin, {.parameters = {{"gain", {0, kUnlimited}}}}), InputError);
  EXPECT_THROW(add_rule<Anchored>(plugin, {.parameters = {{"gain", {0, 1}, {0, 2}}}}), InputError);
  EXPECT_THROW(add_linear_rule<Drifting>(plugin, {.name = "no_parameter"}), InputError);
  add_rule<Anchored>(plugin, {.name = "undeclared"});
  EXPECT_THROW(only_rule(plugin)->step({}, {0, State{0.0}}), PluginError);
}

TEST(Kit, TheSigmoidAndItsSlopeStayFinite) {
  using Dual = ceres::Jet<double, 1>;
  EXPECT_DOUBLE_EQ(sigmoid(Dual(0, 0)).v[0], 0.25);
  EXPECT_EQ(sigmoid(Dual(-1e6, 0)).v[0], 0);
  EXPECT_EQ(sigmoid(1e6), 1);
}

}  // namespace
}  // namespace opinfer::kit
