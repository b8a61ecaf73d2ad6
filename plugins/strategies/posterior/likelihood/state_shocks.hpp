#pragma once

#include <Eigen/Core>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

// Not on numbers, nor where agents take turns, nor in a group so small that a shock could explain
// any step.
bool allows_state_shocks(const Problem& problem);

// What reaches everybody in one step, where opinions are states. Without it, news that turns the
// whole group would be explained by edges. Whatever the rule, its probabilities p are tilted to
//
//   P(s)  ~  p(s) exp(size e_ts),   e_ts ~ N(0, 1),
//
// with one size for all the steps t and states s. The size is 0 with about even prior odds.
class StateShocks {
 public:
  explicit StateShocks(const Problem& problem);

  bool are_possible() const { return deviates_.size() > 0; }
  double size() const;
  const std::vector<double>& states() const { return states_; }
  // exp(size e_ts), by state.
  auto factors(const Transition& row) const { return factors_.col(step_of(row)); }

  // `untilted` holds p for each agent: a row for each state, a column for each of its transitions.
  // Returns the work done.
  double update(const std::vector<Eigen::ArrayXXd>& untilted, Random& random);

 private:
  struct Answer {
    int agent;
    int row;
    int state;
  };

  int step_of(const Transition& row) const { return first_steps_[row.trajectory] + row.step; }
  double log_likelihood(int step, const std::vector<Eigen::ArrayXXd>& untilted);

  std::vector<double> states_;
  std::vector<int> first_steps_;              // By trajectory.
  std::vector<std::vector<Answer>> answers_;  // By step.
  double level_ = 1;                          // Standard normal; the size grows with it.
  Eigen::ArrayXXd deviates_;                  // By state and step, as is the next.
  Eigen::ArrayXXd factors_;
};

}  // namespace opinfer::posterior
