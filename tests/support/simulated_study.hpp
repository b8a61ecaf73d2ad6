#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "opinfer/core/random.hpp"
#include "opinfer/io/study.hpp"

namespace opinfer::test {

// An estimation experiment in which, on a question with the true answer s,
//
//   x_i(t + 1) = x_i + w_i (mean of those whom i sees - x_i) + learning (s - x_i) + shock + noise.
//
// First answers have deviation 1. Condition c is called "c0", "c1", ...
struct StudyDesign {
  std::vector<double> weights{0, 0.4};  // By condition, the mean of w_i.
  int groups = 8;                       // Under each condition.
  int agents = 8;
  int questions = 3;  // For each group and condition.
  int steps = 3;
  bool within = false;           // Whether every group meets every condition.
  bool own_questions = false;    // Whether each group has other true answers, under the same names.
  int reach = 0;                 // People see so many on either side in a ring; with 0, everyone.
  bool rewired = false;          // Whether each step has a new ring, which is logged.
  double group_variation = 0.3;  // The deviation of a group's weight, relative to its condition's.
  double learning = 0.15;
  double shock = 0;  // The deviation of what moves a whole group at one step.
  double noise = 0.2;
};

inline Exposure ring_of(int agents, int reach, Random& random) {
  std::vector<int> order(agents);
  for (int i = 0; i < agents; ++i) order[i] = i;
  random.shuffle(order);
  Exposure seen(agents);
  for (int a = 0; a < agents; ++a) {
    for (int b = 0; b < agents; ++b) {
      const int distance = std::min(std::abs(a - b), agents - std::abs(a - b));
      if (a != b && (reach == 0 || distance <= reach)) seen[order[a]].push_back(order[b]);
    }
    std::ranges::sort(seen[order[a]]);
  }
  return seen;
}

inline Trajectory simulate_discussion(const StudyDesign& design, const std::vector<double>& weights,
                                      Exposure seen, double truth, Random& random) {
  Trajectory trajectory{.states = {State(design.agents)}};
  // People start by underestimating.
  for (double& answer : trajectory.states[0]) answer = truth - 0.5 + random.normal();
  for (int t = 0; t < design.steps; ++t) {
    if (design.rewired) {
      seen = trajectory.exposure.emplace_back(ring_of(design.agents, design.reach, random));
    }
    const State now = trajectory.states.back();
    State& next = trajectory.states.emplace_back(now);
    const double shock = design.shock * random.normal();
    for (int i = 0; i < design.agents; ++i) {
      for (const int j : seen[i]) next[i] += weights[i] * (now[j] - now[i]) / seen[i].size();
      next[i] += design.learning * (truth - now[i]) + shock + design.noise * random.normal();
    }
  }
  return trajectory;
}

inline Study simulate_study(const StudyDesign& design, std::uint64_t seed) {
  Random random(seed);
  const int conditions = static_cast<int>(design.weights.size());
  Study study;
  for (int g = 0; g < design.groups * (design.within ? 1 : conditions); ++g) {
    StudyGroup& group = study.groups.emplace_back(StudyGroup{"g" + std::to_string(g)});
    const Exposure seen = ring_of(design.agents, design.reach, random);
    const double openness = 1 + design.group_variation * random.normal();
    std::vector<double> own(design.agents);
    for (int i = 0; i < design.agents; ++i) {
      group.panel.agents.push_back("p" + std::to_string(i));
      own[i] = openness * random.uniform({0.5, 1.5});
    }
    for (int c = 0; c < conditions; ++c) {
      if (!design.within && c != g % conditions) continue;
      std::vector<double> weights = own;
      for (double& weight : weights) weight *= design.weights[c];
      for (int k = 0; k < design.questions; ++k) {
        // Within a group, the conditions take turns on the questions.
        const int question = design.within ? k * conditions + (c + g) % conditions : k;
        const double truth = 10.0 * question + (design.own_questions ? 2 * random.normal() : 0);
        Trajectory& trajectory = group.panel.trajectories.emplace_back(
            simulate_discussion(design, weights, seen, truth, random));
        trajectory.name = "q" + std::to_string(question);
        trajectory.condition = "c" + std::to_string(c);
      }
    }
  }
  return study;
}

}  // namespace opinfer::test
