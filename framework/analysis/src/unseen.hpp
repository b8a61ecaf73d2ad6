#pragma once

#include <vector>

#include "opinfer/core/disturbance.hpp"
#include "opinfer/core/random.hpp"

namespace opinfer::analysis {

// The sources, shocks and levels of one trajectory at one time. Each is held as its offset from
// the centre of its law or from the agent's anchor, and adds c_i times that to an agent's
// move.
class Unseen {
 public:
  Unseen() = default;
  // As expected at time 0 of this trajectory. The terms must outlive it.
  Unseen(std::span<const Disturbance> terms, const Trajectory& trajectory);

  // The sum of c_i f_i(t) over the terms, for all who are present, in time linear in the agents.
  State moves(const Trajectory& history, int time, const State& anchors) const;
  // The same for one agent, in a situation without history.
  double move(const Situation& now) const;

  // One step of each series' law; without `random`, to its mean.
  void advance(Random* random = nullptr);
  // To where the means tend: a series that does not persist for ever ends at its centre.
  void go_to_limit();
  // Goes from time 0 to `time`: by the values that were fitted to this trajectory of the data, or
  // -1 for none, and where those end, by the law.
  void resume(int trajectory, int time, const State& anchors, Random* random = nullptr);
  // Takes the values that were fitted to this step, where there are any.
  void adopt(int trajectory, int step, const State& anchors);

 private:
  friend class UnseenFilter;

  double offset(int term, int agent) const;
  bool adopt_term(int term, int trajectory, int step, const State& anchors);

  std::span<const Disturbance> terms_;
  // By term: one for a series, one for each agent for a level, and none for the other kinds.
  std::vector<std::vector<double>> offsets_;
};

// What the moves so far say of the unseen values: a Kalman filter. An agent's forecast error is
//
//   e_i = h_iᵀ (s - ŝ) + c_i (l_i - l̂_i) + N(0, r_i),
//
// where s holds the series and h_i the agent's coefficients on them. With P the covariance of s,
// v_i the variance of l_i and S = h_iᵀ P h_i + c_i² v_i + r_i, the agents update it one by one:
//
//   ŝ += P h_i e_i / S,   P -= P h_i h_iᵀ P / S,   l̂_i += v_i c_i e_i / S,   v_i -= v_i² c_i² / S.
//
// The covariances that this makes between s and the levels are dropped, so that a step costs time
// linear in the agents. With series alone, or one level alone, the filter is exact.
class UnseenFilter {
 public:
  UnseenFilter(std::span<const Disturbance> terms, const Trajectory& trajectory);

  // Whether there is anything to learn.
  bool is_needed() const { return !series_.empty() || !levels_.empty(); }
  Unseen& mean() { return mean_; }

  // `errors` are those of forecasts from mean(), or missing. `noise` holds standard deviations.
  void observe(const State& errors, const std::vector<double>& noise);
  void advance();

 private:
  Unseen mean_;
  std::vector<int> series_;  // Indices of terms, as is the next.
  std::vector<int> levels_;
  std::vector<std::vector<double>> covariance_;       // Of the series.
  std::vector<std::vector<double>> level_variances_;  // [level][agent]
};

// Whether the term's feature is the gap to the mean of all the others.
bool reads_group_mean(const Disturbance& term);

}  // namespace opinfer::analysis
