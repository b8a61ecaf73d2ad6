#pragma once

#include <Eigen/Core>
#include <string>
#include <vector>

#include "opinfer/study/study.hpp"

// A study's data, laid out for comparing groups on the same question.
namespace opinfer::study {

// A trajectory without a condition counts under "all".
const std::string& condition_of(const Trajectory& trajectory);

// One group on one question.
struct Discussion {
  std::string group;
  std::string condition;
  int question = 0;
  // On a scale that all groups on the question share: their first answers have median 0 and robust
  // deviation 1, and far values are drawn in.
  Trajectory answers;
  // The most steps that a move may take: 1, unless gaps between answers are usual in the study.
  int longest_move = 1;

  int steps() const { return static_cast<int>(answers.states.size()) - 1; }
  int size() const { return static_cast<int>(answers.states.front().size()); }
  // From the agent's answer at this time to its next; missing where either is.
  double move(int agent, int time) const;
  // By agent, the mean in `now` of the others whom it could see then; missing where there are none.
  State seen_means(const State& now, int time) const;
  // The agent's recorded inputs before and after the move, with 0 for a missing one.
  Eigen::VectorXd inputs(int agent, int time) const;
};

using Discussions = std::vector<const Discussion*>;

std::vector<Discussion> discussions_of(const Study& study, Scaling scaling, bool same_questions);

// The discussions in blocks of one question each.
std::vector<Discussions> by_question(const Discussions& discussions);

// Whether first answers differ from group to group, within the blocks, by more than they could if
// people had been put into groups by lot.
bool first_answers_differ(const std::vector<Discussions>& blocks);

// By round, the standard deviation of the opinions around the mean of their block.
std::vector<double> spread_within(const std::vector<Discussions>& blocks);

// The count, mean and sum of squared deviations of the values that are not missing.
struct Moments {
  double count = 0;
  double mean = 0;
  double squares = 0;

  Moments& add(const State& values);
};

}  // namespace opinfer::study
