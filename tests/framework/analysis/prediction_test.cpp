#include "opinfer/analysis/prediction.hpp"

#include <gmock/gmock.h>

#include "models.hpp"
#include "opinfer/core/parallel.hpp"

namespace opinfer::test {
namespace {

using testing::ElementsAre;

constexpr double kNormalQuantile = 1.645;  // Of 95%.

Estimate two_loners(Noise noise) {
  return {.model = weighted_model({{1, 0}, {0, 1}}), .noise = noise};
}

TEST(Forecast, FollowsTheModelAndHasNoBandWithoutUncertainty) {
  const Forecast result = forecast({path_of_three()}, paper_rules(), {{0, 4, 0}}, {.steps = 1});
  EXPECT_THAT(result.states, ElementsAre(State{0, 4, 0}, State{2, 2, 2}));
  EXPECT_FALSE(result.band);
}

TEST(Forecast, ProcessNoiseWidensTheBandLikeARandomWalkButNotForWhoIsHeld) {
  const Forecast result =
      forecast(two_loners({.process = 0.5}), paper_rules(), {.start = {0, 0}, .held = {{1, 7}}},
               {.steps = 4, .draws = 4000});
  ASSERT_TRUE(result.band);
  EXPECT_NEAR(result.band->high[1][0], kNormalQuantile * 0.5, 0.06);
  EXPECT_NEAR(result.band->low[4][0], -kNormalQuantile * 1.0, 0.12);
  EXPECT_EQ(result.band->low[4][1], 7);
  EXPECT_EQ(result.band->high[4][1], 7);
}

TEST(Forecast, ObservationNoiseEntersTheRecordAndAnObservedStartButDoesNotAddUp) {
  for (const bool observed : {false, true}) {
    const Forecast result = forecast(two_loners({.observation = 1}), paper_rules(), {{0, 0}},
                                     {.steps = 5, .draws = 4000, .start_is_observed = observed});
    ASSERT_TRUE(result.band);
    EXPECT_NEAR(result.band->high[5][0], kNormalQuantile * (observed ? std::sqrt(2) : 1), 0.15);
  }
}

TEST(Forecast, SampledModelsGiveTheBand) {
  Estimate estimate{weighted_model({{0.5, 0.5}, {0, 1}})};
  for (int k = 0; k <= 100; ++k) {
    estimate.samples.push_back(weighted_model({{1 - k / 100.0, k / 100.0}, {0, 1}}));
  }
  const Forecast result = forecast(estimate, paper_rules(), {{0, 1}}, {.steps = 1, .level = 0.8});
  ASSERT_TRUE(result.band);
  EXPECT_DOUBLE_EQ(result.band->low[1][0], 0.1);
  EXPECT_DOUBLE_EQ(result.band->high[1][0], 0.9);
}

TEST(Forecast, IsTheSameOnAnyNumberOfThreads) {
  std::vector<std::vector<State>> highs;
  for (const int threads : {1, 2}) {
    with_threads(threads, [&] {
      highs.push_back(forecast(two_loners({1, 1}), paper_rules(), {{0, 0}}).band.value().high);
    });
  }
  EXPECT_EQ(highs[0], highs[1]);
}

TEST(Forecast, EndsBeforeADivergingModelOverflows) {
  const Estimate estimate{.model = weighted_model({{6, -5}, {-5, 6}}, "repelling"),
                          .noise = Noise{1}};
  const Forecast result = forecast(estimate, paper_rules(), {{0, 1}}, {.steps = 1000, .draws = 10});
  EXPECT_LT(result.states.size(), 100);
  EXPECT_TRUE(std::isfinite(result.band.value().high.at(result.states.size() - 1)[1]));
}

TEST(Predict, TakesAndGivesTheUsersUnitsAndComparesWithTheBaseline) {
  Estimate estimate{weighted_model(std::vector(2, State(2, 0.5)), "hegselmann_krause",
                                   {{"confidence_bound", 1.0}})};
  estimate.samples = {estimate.model, estimate.model};
  estimate.samples[1].agents[0].parameters["confidence_bound"] = 10;
  const Prediction prediction =
      predict(estimate, paper_rules(),
              {.scenario = {.start = {100, 108}, .held = {{1, 130}}},
               .to_model = [](double value) { return (value - 100) / 10; },
               .to_user = [](double opinion) { return 100 + 10 * opinion; }});
  ASSERT_TRUE(prediction.undisturbed);
  EXPECT_EQ(describe(prediction.undisturbed->long_run), "The group reaches consensus at 104.");
  EXPECT_THAT(prediction.projection.long_run.opinions, ElementsAre(100, 130));
  EXPECT_EQ(prediction.projection.sampled_models, 2);
  EXPECT_EQ(prediction.projection.agreeing_models, 1);
}

}  // namespace
}  // namespace opinfer::test
