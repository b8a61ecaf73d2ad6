#pragma once

#include <Eigen/Core>
#include <vector>

#include "problem/problem.hpp"

namespace opinfer::posterior {

using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

// An edge into an agent from one of its candidates.
struct Link {
  int candidate = 0;
  int sign = 1;

  auto operator<=>(const Link&) const = default;
};

using Links = std::vector<Link>;  // By rising candidate.

// Sets the sign of one link; sign 0 removes it.
void set_link(Links& links, int candidate, int sign);
bool has_negative(const Links& links);

// One agent's regression: the features of every linear rule for every candidate, in spreads.
struct DesignMatrix {
  DesignMatrix(const Problem& problem, int target, std::vector<int> sources);

  int candidate_count() const { return static_cast<int>(candidates.size()); }
  int edge_column(int feature, int candidate) const {
    return feature * candidate_count() + candidate;
  }
  int own_column(int feature) const { return first_own + feature; }
  int change_column() const { return static_cast<int>(columns.cols()) - 1; }
  std::vector<Neighbour> neighbours(const Links& links) const;

  // The columns and their factors under a linear rule: the links first, then its own features.
  void terms(const Capability& capability, const Links& links, std::vector<int>& indices,
             std::vector<double>& factors) const;

  int agent;
  std::vector<int> candidates;  // Agents, by rising index.
  int first_own;
  RowMatrix columns;
};

// The model of a linear rule with these coefficients, moved into the rule's constraints.
AgentModel linear_model(const Capabilities& capabilities, const Capability& capability,
                        std::vector<Neighbour> neighbours, std::vector<double> coefficients);

}  // namespace opinfer::posterior
