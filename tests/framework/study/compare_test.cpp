#include <gmock/gmock.h>

#include "opinfer/core/parallel.hpp"
#include "opinfer/study/pooling.hpp"
#include "opinfer/study/study.hpp"
#include "support/simulated_study.hpp"

namespace opinfer {
namespace {

using test::simulate_study;
using test::StudyDesign;
using Method = ConditionVerdict::Method;

// Everyone under a condition moves alike, without noise, so that the answers are known exactly.
Study exact_study(double weight, double learning, int groups = 4) {
  Random random(1);
  Study study;
  for (int g = 0; g < groups; ++g) {
    Panel panel{.agents = {"a", "b", "c", "d", "e"}};
    for (const double truth : {0.0, 50.0}) {
      State first(5);
      for (double& answer : first) answer = truth + random.uniform({-1, 1});
      State second = first;
      for (int i = 0; i < 5; ++i) {
        for (const double other : first) second[i] += weight * (other - first[i]) / 4;
        second[i] += learning * (truth + 0.5 - first[i]);
      }
      panel.trajectories.push_back({.name = std::to_string(truth), .states = {first, second}});
    }
    study.groups.push_back({std::to_string(g), panel});
  }
  return study;
}

TEST(StudyWeight, LeavesOutThePullTowardsTheTruth) {
  for (const double weight : {0.0, 0.3}) {
    const Measures found = compare_conditions(exact_study(weight, 0.2)).conditions[0].measures;
    EXPECT_NEAR(found.weight_on_others->estimate, weight, 1e-9);
    // Within a group of n, the gap to the others' mean is n / (n - 1) times that to the whole's.
    EXPECT_NEAR(found.pull_to_mean->estimate, weight + 0.2 * 4 / 5, 1e-9);
  }
}

TEST(StudyWeight, DoesNotDependOnHowEachGroupWasScaled) {
  const Study raw = simulate_study({.groups = 4}, 3);
  Study scaled = raw;
  for (StudyGroup& group : scaled.groups) group.panel = scale_panel(group.panel, Scaling::kRobust);
  const ConditionResult expected = compare_conditions(raw).conditions[1];
  const ConditionResult found = compare_conditions(scaled, {Scaling::kRobust}).conditions[1];
  EXPECT_NEAR(found.measures.weight_on_others->estimate,
              expected.measures.weight_on_others->estimate, 1e-9);
  EXPECT_EQ(found.influence, expected.influence);
}

TEST(StudyWeight, GoesFromWaveToWaveWhereWavesLieApart) {
  const Study close = simulate_study({.groups = 4}, 3);
  Study apart = close;
  for (StudyGroup& group : apart.groups) {
    for (Trajectory& trajectory : group.panel.trajectories) {
      std::vector<State>& states = trajectory.states;
      for (int t = static_cast<int>(states.size()) - 1; t > 0; --t) {
        states.insert(states.begin() + t, t, State(group.panel.size(), kMissing));
      }
    }
  }
  const ConditionResult found = compare_conditions(apart).conditions[1];
  EXPECT_NEAR(found.measures.weight_on_others.value().estimate,
              compare_conditions(close).conditions[1].measures.weight_on_others.value().estimate,
              1e-9);
  EXPECT_LT(found.influence.p_value.value(), 0.05);
}

TEST(StudyWeight, FollowsTheLogOfWhoSawWhom) {
  const StoredStudy found = compare_conditions(
      simulate_study({.groups = 4, .reach = 1, .rewired = true, .group_variation = 0}, 1));
  EXPECT_NEAR(found.conditions[0].measures.weight_on_others->estimate, 0, 0.06);
  EXPECT_NEAR(found.conditions[1].measures.weight_on_others->estimate, 0.4, 0.06);
}

TEST(StudyIntervals, AreStudentsOverTheGroups) {
  // Each group's pull is its weight, and all groups count alike.
  Study study;
  for (const double weight : {0.1, 0.2, 0.3}) {
    const Trajectory pair{.states = {{-1, 1}, {-1 + 2 * weight, 1 - 2 * weight}}};
    study.groups.push_back({std::to_string(weight), {{"a", "b"}, {pair}}});
  }
  const Measure pull = *compare_conditions(study).conditions[0].measures.pull_to_mean;
  EXPECT_NEAR(pull.estimate, 0.2, 1e-12);
  EXPECT_NEAR(pull.interval->high - 0.2, 2.919986 * 0.1 / std::sqrt(3), 1e-6);

  // Under a second condition each group's pull is 0.05 more, which pairing shows exactly.
  for (StudyGroup& group : study.groups) {
    Trajectory more = group.panel.trajectories[0];
    more.condition = "more";
    more.states[1] = {more.states[1][0] + 0.1, more.states[1][1] - 0.1};
    group.panel.trajectories.push_back(more);
  }
  const Measure gap = *compare_conditions(study).differences[0].measures.pull_to_mean;
  EXPECT_NEAR(gap.interval->low, -0.05, 1e-9);
  EXPECT_NEAR(gap.interval->high, -0.05, 1e-9);
}

TEST(StudyIntervals, OneGroupHasNone) {
  const ConditionResult found = compare_conditions(exact_study(0.3, 0, 1)).conditions[0];
  EXPECT_FALSE(found.measures.pull_to_mean->interval);
  EXPECT_FALSE(found.measures.weight_on_others);
  EXPECT_FALSE(found.influence.p_value);
}

TEST(StudyVerdict, FindsInfluenceAndNotLearningOrShocks) {
  int false_alarms = 0;
  for (int seed = 0; seed < 10; ++seed) {
    const StudyDesign design{.groups = 6, .agents = 6, .learning = 0.3, .shock = 0.1};
    const StoredStudy found = compare_conditions(simulate_study(design, seed));
    false_alarms += found.conditions[0].influence.found() ? 1 : 0;
    EXPECT_GT(found.conditions[0].measures.pull_to_mean->interval->low, 0.1);
    EXPECT_EQ(found.conditions[1].influence.method, Method::kMixedGroups);
    EXPECT_TRUE(found.conditions[1].influence.found()) << seed;
  }
  EXPECT_LE(false_alarms, 2);
}

TEST(StudyVerdict, GroupsOnOtherQuestionsAreNoNullForEachOther) {
  const StoredStudy found = compare_conditions(simulate_study({.own_questions = true}, 0));
  EXPECT_FALSE(found.conditions[0].influence.p_value);
  EXPECT_FALSE(found.weight_across_groups);
  ASSERT_EQ(found.warnings.size(), 1);
  EXPECT_EQ(found.warnings[0].code, "groups_differ_at_start");
}

TEST(StudyVerdict, BorrowsFirstAnswersWhereEachQuestionHasOneGroupForACondition) {
  Study study = simulate_study({.weights = {0, 0.6}, .groups = 20, .noise = 0.1}, 2);
  for (int g = 0; g < study.groups.size(); ++g) {
    for (Trajectory& one : study.groups[g].panel.trajectories)
      one.name += "/" + std::to_string(g / 2);
  }
  const StoredStudy found = compare_conditions(study);
  EXPECT_EQ(found.conditions[0].influence.method, Method::kFirstAnswers);
  EXPECT_FALSE(found.conditions[0].influence.found());
  EXPECT_TRUE(found.conditions[1].influence.found());
}

TEST(StudyVerdict, CopesWithMissingAnswersAndUnequalLengths) {
  Study study = simulate_study({}, 4);
  Random random(0);
  for (StudyGroup& group : study.groups) {
    group.panel.trajectories[0].truncate(1 + random.below(4));
    for (Trajectory& trajectory : group.panel.trajectories) {
      for (State& state : trajectory.states) state[random.below(8)] = kMissing;
    }
  }
  StoredStudy serial;
  with_threads(1, [&] { serial = compare_conditions(study); });
  EXPECT_TRUE(serial.conditions[1].influence.found());
  EXPECT_TRUE(serial.conditions[1].measures.weight_on_others->interval->contains(0.4));
  EXPECT_EQ(study_json(serial), study_json(compare_conditions(study)));
}

ByName<PopulationBelief> belief_of(double mean, double deviation) {
  return {{"number", {{1, 2}, {mean, deviation}}}};
}

TEST(StudyPooling, GroupsThatKnowNothingLeaveThePriorAsItIs) {
  const NormalLaw law = pooled_priors({3, belief_of(1, 2)})[0].at("number");
  EXPECT_NEAR(law.mean, 1, 1e-12);
  EXPECT_NEAR(law.deviation, 2, 1e-12);
  EXPECT_TRUE(pooled_priors({belief_of(3, 0.5)})[0].empty());
}

TEST(StudyPooling, NarrowsWhereGroupsAgreeAndNotWhereTheyDiffer) {
  std::vector<ByName<PopulationBelief>> beliefs(20, belief_of(3, 0.5));
  const NormalLaw agreed = pooled_priors(beliefs)[0].at("number");
  EXPECT_NEAR(agreed.mean, 1 + 2 / (1 - 1 / 16.0), 0.03);  // The prior's pull is undone.
  EXPECT_LT(agreed.deviation, 0.3);
  for (int g = 0; g < 20; g += 2) beliefs[g] = belief_of(-1, 0.5);
  EXPECT_GT(pooled_priors(beliefs)[0].at("number").deviation, 1.6);
}

TEST(StudyPooling, DoesNotCountAGroupTwice) {
  std::vector<ByName<PopulationBelief>> beliefs(4, belief_of(2, 1));
  const NormalLaw before = pooled_priors(beliefs)[0].at("number");
  beliefs[0] = belief_of(-3, 0.2);
  EXPECT_NEAR(pooled_priors(beliefs)[0].at("number").mean, before.mean, 1e-9);
}

}  // namespace
}  // namespace opinfer
