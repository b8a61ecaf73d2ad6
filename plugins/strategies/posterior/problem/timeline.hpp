#pragma once

#include <vector>

#include "opinfer/core/gaps.hpp"
#include "problem/problem.hpp"

namespace opinfer::posterior {

// Successive times at which an agent gave no answer. Beyond kLongestGap of them it counts as
// absent.
struct Gap {
  // Between two answers the agent was there. At the other places the data decide.
  enum Place { kBefore, kAfter, kThroughout, kBetween };

  int agent;
  int trajectory;
  int first;
  int count;
  Place place;
};

// Where the answers lie in time, and the covariates that the model takes from them. A *moment* is
// a time of a trajectory, with all trajectories laid end to end.
class Timeline {
 public:
  Timeline(const Problem& problem, const Panel& answers, bool with_gaps);

  int moments() const { return first_moments_.back(); }
  int moment(int trajectory, int time) const { return first_moments_[trajectory] + time; }
  int trajectories() const { return static_cast<int>(first_moments_.size()) - 1; }
  int length(int trajectory) const { return moment(trajectory + 1, 0) - moment(trajectory, 0); }

  // The mean of the others' opinions, in the data's units; the agent's `own` where it is alone.
  double others_mean(int agent, int trajectory, int time, double own) const;
  // The squared distance from the group's median, in spreads.
  double eccentricity(int agent, int moment) const { return eccentricities_[agent][moment]; }
  // The agent's moves between bridged opinions; without gaps, those between its answers.
  std::vector<Transition> bridged_rows(int agent) const;
  // An opinion near which those in a gap may lie.
  double guess_in(const Gap& gap, int time) const;

  // The answers, with a straight line, or for states the last one, in each gap between two.
  Panel bridged;
  std::vector<Gap> gaps;
  std::vector<double> opening_means;  // By trajectory, in the data's units.

 private:
  void find_gaps(const Panel& answers, int trajectory, const std::vector<bool>& ever_answers);

  const Problem& problem_;
  bool with_gaps_;
  std::vector<int> first_moments_{0};
  std::vector<double> sums_;  // By moment, of the bridged opinions, as is the next.
  std::vector<int> counts_;
  std::vector<std::vector<float>> eccentricities_;
};

}  // namespace opinfer::posterior
