#include "opinfer/linear/learner.hpp"

#include <gtest/gtest.h>

#include "opinfer/linear/weights.hpp"
#include "support/mixed_group.hpp"

namespace opinfer::test {
namespace {

// A negative neighbour pulls towards the opposite of its opinion, so its sign does more than negate
// the feature. The own coefficient is a steady drift.
class OpposingForm : public LinearForm {
 public:
  explicit OpposingForm(bool average) : average_(average) {}

  double edge_feature(const Situation& now, int neighbour, int sign) const override {
    return sign * now.opinions[neighbour] - now.own();
  }
  std::vector<Range> own_coefficients() const override { return {{-0.1, 0.1}}; }
  double own_feature(const Situation& /*now*/, int /*k*/) const override { return 1; }
  bool is_average() const override { return average_; }

  AgentModel model(std::vector<Neighbour> neighbours, std::span<const double> strengths,
                   std::span<const double> own) const override {
    AgentModel result = weight_row(std::move(neighbours), strengths);
    result.parameters["drift"] = own[0];
    return result;
  }

 private:
  bool average_;
};

// Agent 0 of 8, in random states. The parameter says whether the form is an average.
class AnyLinearForm : public testing::TestWithParam<bool> {
 protected:
  // `gain` multiplies the true strengths 0.2, 0.3 and 0.1.
  AgentModel fit(const FitRequest& request, int steps, double gain = 1) {
    Random random(7);
    std::vector<State> states(steps);
    std::vector<Transition> transitions(steps);
    for (int t = 0; t < steps; ++t) {
      states[t] = random_state(8, random);
      const Situation now{0, states[t]};
      const double pull = 0.2 * form.edge_feature(now, 2, 1) + 0.3 * form.edge_feature(now, 3, -1) +
                          0.1 * form.edge_feature(now, 6, -1);
      transitions[t] = {now, now.own() + gain * pull - 0.05};
    }
    return linear_learner(form, {0, 8, transitions}, {.negative_edges = NegativeEdges::kAllowed})
        ->fit(request)
        .value_or(AgentModel{});
  }

  const OpposingForm form{GetParam()};
  const std::vector<Neighbour> open_signs{{2, 0}, {3, 0}, {6, 0}};
};
INSTANTIATE_TEST_SUITE_P(Forms, AnyLinearForm, testing::Bool());

TEST_P(AnyLinearForm, FindsSignsStrengthsAndOwnCoefficients) {
  for (const FitRequest& request :
       {FitRequest{Support::kSparse}, FitRequest{Support::kSparse, open_signs},
        FitRequest{Support::kFixed, open_signs}}) {
    const AgentModel model = fit(request, 12);
    ASSERT_EQ(signed_sources(model), (std::vector{3, -4, -7}));
    EXPECT_NEAR(model.neighbours[1].weight.value_or(0), -0.3, 1e-10);
    EXPECT_NEAR(model.parameter("drift"), -0.05, 1e-10);
  }
}

TEST_P(AnyLinearForm, KeepsAGivenSignEvenIfItIsWrong) {
  const AgentModel model = fit({Support::kFixed, {{2, -1}, {3, 0}, {6, 0}}}, 40);
  ASSERT_EQ(signed_sources(model), (std::vector{-3, -4, -7}));
  EXPECT_LE(model.neighbours[0].weight.value_or(0), -1e-3);
  EXPECT_EQ(fit({Support::kSparse, {{2, -1}}}, 40), AgentModel{});
}

TEST_P(AnyLinearForm, ARequiredNeighbourOfOpenSignGetsTheLeastStrength) {
  const AgentModel model = fit({Support::kSparse, {{1, 0}}}, 3);
  ASSERT_FALSE(model.neighbours.empty());
  EXPECT_EQ(model.neighbours[0].agent, 1);
  EXPECT_GE(std::abs(model.neighbours[0].weight.value_or(0)), 1e-3);
}

TEST_P(AnyLinearForm, OnlyAnAverageIsHeldToASumOfOne) {
  const AgentModel model = fit({Support::kFixed, open_signs}, 12, 3);
  double sum = model.parameter("drift");
  for (const Neighbour& neighbour : model.neighbours) sum += std::abs(neighbour.weight.value_or(0));
  EXPECT_NEAR(sum, form.is_average() ? 1 : 1.75, 1e-12);
}

}  // namespace
}  // namespace opinfer::test
