#include <functional>

#include "io_support.hpp"
#include "opinfer/io/results.hpp"
#include "opinfer/io/study.hpp"

namespace opinfer::io_test {
namespace {

using ValueOf = std::function<double(double opinion, int trajectory)>;

struct RingDesign {
  ValueOf value_of = [](double opinion, int) { return opinion; };
  double noise = 0.02;
  double missing = 0;
  bool skewed_start = false;
};

// Six discussions, in which each of 20 agents averages with the two beside it.
Panel averaging_ring(const RingDesign& design, int seed) {
  constexpr int kAgents = 20;
  Random random(seed);
  Panel panel;
  for (int i = 0; i < kAgents; ++i) panel.agents.push_back("a" + std::to_string(i));
  for (int k = 0; k < 6; ++k) {
    Trajectory& trajectory = panel.trajectories.emplace_back(Trajectory{std::to_string(k)});
    State now(kAgents);
    for (double& x : now) {
      x = design.skewed_start ? 0.2 + std::exp(random.normal()) : random.uniform({-0.9, 0.9});
    }
    for (int t = 0; t < 6; ++t) {
      State& answers = trajectory.states.emplace_back();
      State next;
      for (int i = 0; i < kAgents; ++i) {
        answers.push_back(random.chance(design.missing) ? kMissing : design.value_of(now[i], k));
        next.push_back(0.6 * now[i] + 0.25 * now[(i + 1) % kAgents] +
                       0.15 * now[(i + kAgents - 1) % kAgents] + design.noise * random.normal());
      }
      now = next;
    }
  }
  return panel;
}

void expect_found(const RingDesign& design, const Scale& expected) {
  for (int seed = 0; seed < 5; ++seed) {
    const Panel panel = averaging_ring(design, seed);
    const Scale found = choose_scale({&panel}, Scaling::kAuto);
    EXPECT_EQ(found, expected) << describe(found, Scaling::kAuto) << " for seed " << seed;
  }
}

double as_guess(double opinion, int trajectory) { return std::exp(3 + trajectory + 2 * opinion); }
double as_percentage(double opinion, int /*trajectory*/) { return 50 + 50 * opinion; }
double in_own_size(double opinion, int trajectory) {
  return (2 + opinion) * std::pow(10, trajectory);
}

constexpr Scale kLogScale{{Transform::Kind::kLog, {0}}};

TEST(FoundScale, LeavesAloneThoseWhoAverageTheValuesAsGiven) {
  expect_found({}, {});
  expect_found({as_percentage}, {});
  expect_found({.value_of = as_percentage, .missing = 0.5}, {});
  expect_found({.skewed_start = true}, {});
  expect_found({.noise = 0, .skewed_start = true}, {});
  expect_found({.value_of = in_own_size, .noise = 0}, {});
}

TEST(FoundScale, IsNotSwayedBySlipsOrByFewLevels) {
  Random random(9);
  expect_found({[&](double x, int) { return (55 + 45 * x) * (random.chance(0.04) ? 100 : 1); }},
               {});
  expect_found({[](double x, int) { return std::pow(2, std::round(4 * x)); }}, {});
}

TEST(FoundScale, IsLogarithmicForGuessesWithGapsOrWithoutNoise) {
  expect_found({as_guess}, kLogScale);
  expect_found({.value_of = as_guess, .missing = 0.4}, kLogScale);
  expect_found({.value_of = as_guess, .noise = 0}, kLogScale);
}

TEST(FoundScale, MakesRoomForAGuessOfZero) {
  Panel panel = averaging_ring({[](double x, int) { return std::ceil(as_guess(x, 1)); }}, 0);
  panel.trajectories[0].states[0][0] = 0;
  panel.trajectories[0].states[0][1] = 1;
  EXPECT_EQ(choose_scale({&panel}, Scaling::kAuto).transform.bounds.low, -0.5);
}

TEST(FoundScale, LiesBetweenBoundsWherePeopleAverageLogOdds) {
  expect_found({[](double x, int) { return 100 / (1 + std::exp(-4 * x)); }},
               {{Transform::Kind::kLogit, {0, 100}}});
  Random random(4);
  expect_found({[&](double, int) { return random.uniform({0, 100}); }}, {});
}

TEST(FoundScale, GivesQuestionsOfDifferentSizesTheirOwnUnitsAndBendsNothing) {
  expect_found({in_own_size}, {.by_trajectory = true});
  Panel panel = averaging_ring({in_own_size}, 0);
  panel.trajectories[2].states[3][0] = 1e6;
  const Trajectory scaled = scale_panel(panel, Scaling::kAuto).trajectories[2];
  EXPECT_NEAR(scaled.scale, 55, 15);
  EXPECT_NEAR(scaled.value_of(scaled.states[3][0]), 1e6, 1e-6);
}

TEST(FoundScale, IsOneForAllGroupsOfAStudy) {
  const auto text = [](const std::string& name, int seed) {
    return decode_text(panel_csv(averaging_ring({as_guess}, seed)), name);
  };
  const StudyData data = parse_study({text("g1.csv", 1), text("g2.csv", 2)},
                                     {.scale = Scaling::kAuto, .group = "file"});
  EXPECT_EQ(data.group(1).scale, kLogScale);
  EXPECT_EQ(data.study.groups.at(1).panel.trajectories[0].transform, kLogScale.transform);
}

TEST(StatedScale, TakesBoundsAndNamesWhatLiesBeyondThem) {
  const std::string bytes = "time,a,b\n0,2,6\n1,3,5\n2,4,-1\n";
  const Trajectory scaled =
      table(bytes, {.scale = Scaling::kLogit, .scale_bounds = "-2..8"}).panel.trajectories[0];
  EXPECT_DOUBLE_EQ(scaled.states[0][1], std::log(8.0 / 2));
  EXPECT_DOUBLE_EQ(units_of(scaled, Scaling::kLogit).to_user(scaled.states[0][1]), 6);
  EXPECT_THAT(table_refusal(bytes, {.scale = Scaling::kLog}),
              AllOf(HasSubstr("t.csv: the answer of 'b' at the time '2' is -1"),
                    HasSubstr("--scale-bounds")));
  EXPECT_THAT(table_refusal(bytes, {.scale_bounds = "0..9"}), HasSubstr("needs --scale log"));
  EXPECT_THAT(table_refusal(bytes, {.scale = Scaling::kLogit, .scale_bounds = "9..0"}),
              HasSubstr("a rising range"));
  EXPECT_THAT(table_refusal(bytes, {.scale = Scaling::kLog, .scale_bounds = "-2..8"}),
              HasSubstr("one number"));
  EXPECT_THAT(table_refusal("time,a,b\n0,2,600\n1,3,5\n2,4,1\n", {.scale = Scaling::kLogit}),
              HasSubstr("needs --scale-bounds"));
}

TEST(FoundScale, RefusesAGroupThatHasExploded) {
  EXPECT_THAT(
      table_refusal("time,a,b\n0,1,-2\n1,1e30,-2e30\n2,1e60,-2e60\n", {.scale = Scaling::kAuto}),
      AllOf(HasSubstr("t.csv: by the time '2'"), HasSubstr("--scale robust")));
}

TEST(FoundScale, IsStoredInAFormatThatEarlierReadersRefuse) {
  const Scratch scratch;
  const Scale scale{{Transform::Kind::kLogit, {-2, 2}}, true};
  const Panel panel = scale_panel(averaging_ring({}, 0), scale);
  StoredModel stored{.estimate = {{panel.agents, std::vector(20, AgentModel{"r"})}},
                     .opinfer_version = "1",
                     .scaling = Scaling::kAuto,
                     .variables = variables_of(panel)};
  stored.variables.scale = scale;
  save_results(scratch.path, stored, panel);
  const Results results = load_results(scratch.path);
  EXPECT_TRUE(results.stored == stored);
  EXPECT_EQ(results.panel.value().trajectories[5].transform, scale.transform);
  for (const char* file : {"model.json", "panel.json"}) {
    EXPECT_THAT(read_text(scratch.path / file).content, HasSubstr("\"format_version\": 3"));
  }
}

}  // namespace
}  // namespace opinfer::io_test
