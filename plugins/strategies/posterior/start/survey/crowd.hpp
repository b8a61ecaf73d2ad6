#pragma once

#include <Eigen/Core>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior::search {

// The whole group's opinions as one matrix, in spreads. A moment is one step of one trajectory.
struct Crowd {
  // Successive moments of one trajectory. Different stretches are taken for uncorrelated.
  struct Stretch {
    int first;
    Eigen::MatrixXd covariance;  // Of the offsets of an agent picked at random.
  };

  explicit Crowd(const Problem& problem);

  int moments() const { return static_cast<int>(offsets.rows()); }
  int moment_of(const Transition& row) const { return first_moment[row.trajectory] + row.step; }

  std::vector<int> first_moment;  // By trajectory.
  Eigen::MatrixXd offsets;        // From the group's mean, by moment and agent; NaN where missing.
  Eigen::VectorXd movers;         // By moment: how many were seen to move on from it.
  std::vector<Stretch> stretches;
  std::vector<int> stretch_of;  // By moment.
};

}  // namespace opinfer::posterior::search
