#pragma once

#include <Eigen/Core>
#include <optional>
#include <vector>

#include "opinfer/linear/learner.hpp"
#include "opinfer/solvers/least_l1.hpp"

namespace opinfer::linear {

// One agent's transitions as a regression: a row for each, and a column for each feature.
class Regression {
 public:
  Regression(const LinearForm& linear_form, const LearnerRequest& learner_request,
             const LinearFitOptions& fit_options);

  // Computed at first use, since a fixed support needs few of them.
  const Eigen::VectorXd& edge_column(int neighbour, int sign);

  bool has_signs() const { return options.negative_edges != NegativeEdges::kNever; }
  // Whether there is one more coefficient, without a feature, that brings their sum to 1.
  bool has_remainder() const { return is_average || options.self_loop; }
  double min_remainder() const { return options.self_loop ? options.min_strength : 0; }
  // The factor of a strength in that sum.
  int share(int sign) const { return is_average ? 1 : sign; }

  const LinearForm& form;
  const LearnerRequest request;
  const LinearFitOptions options;
  const bool is_average;
  const std::vector<Range> own_ranges;
  Eigen::MatrixXd own_columns;
  Eigen::VectorXd changes;

 private:
  std::vector<Eigen::VectorXd> edge_columns_;
};

// Algorithms 6 to 8.
std::optional<AgentModel> fit_fixed(Regression& regression, const std::vector<Neighbour>& required);

// Algorithms 1 to 3. The unknowns are a strength for each agent and sign, the own coefficients and
// the remainder; one request differs from the next in their bounds alone.
class SparseFit {
 public:
  explicit SparseFit(Regression& regression);

  std::optional<AgentModel> fit(const FitRequest& request);

 private:
  int unknown(int agent, int sign) const { return sign > 0 ? agent : agent_count_ + agent; }
  LeastL1Problem problem(Regression& regression) const;
  void choose_sign(Box& box, int agent, int sign, bool required) const;
  std::optional<Eigen::VectorXd> solve_with_one_sign_each(Box box, const FitRequest& request);
  AgentModel model(const Eigen::VectorXd& y, const FitRequest& request) const;

  const Regression& regression_;
  int agent_count_;
  int strength_count_;
  Box box_;
  std::unique_ptr<LeastL1> solver_;
};

}  // namespace opinfer::linear
