#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "problem/design_matrix.hpp"
#include "start/survey/crowd.hpp"
#include "start/survey/site.hpp"

// One agent's moves y in the survey:
//
//   y = X a + e,   a_j ~ N(site j),   e ~ N(0, noise R + unlisted C).
//
// X holds the gaps to the listed sources, and the agent's own terms. Its neighbours who are not on
// the list yet act as noise: each adds a² C, with C the covariance of a random agent's opinions.
// R has ones on its diagonal, and beside it the correlation of successive errors.
namespace opinfer::posterior::search {

// L⁻¹, where L Lᵀ = matrix. Pivots are kept positive against rounding.
RowMatrix inverse_factor(const Eigen::MatrixXd& matrix);

struct ErrorLaw {
  double noise = 1;     // A variance.
  double unlisted = 0;  // The sum of the squared weights of the neighbours who are not listed.
  double correlation = 0;
  double pull = 0;  // The sum of those neighbours' weights, which draws the agent towards the mean.

  void set_unlisted(double value) { unlisted = std::clamp(value, noise / 100, noise + 100); }
};

// For a part v M of the covariance S of y, and g = S⁻¹ (y - E y): the evidence is greatest where
// gᵀ M g, which is observed, equals tr(S⁻¹ M), which is expected (MacKay, 1992).
struct Balance {
  double observed = 0;
  double expected = 0;

  double ratio() const { return std::max(observed, 1e-9) / std::max(expected, 1e-9); }
};

class Regression {
 public:
  struct Source {
    int agent;
    Site* site;
  };

  struct Fit {
    Eigen::VectorXd weighted_errors;  // g, by row.
    Balance noise;
    Balance unlisted;
    Balance correlation;
  };

  Regression(const Problem& problem, const Crowd& crowd, int agent);

  // They are the gap to the group's mean, the rules' own features, and then what else may move an
  // agent: its last move, a constant, and the common move of the others.
  static int own_term_count(const Problem& problem) {
    return static_cast<int>(problem.capabilities.own_features.size()) + 4;
  }
  Eigen::MatrixXd::ConstColXpr gap_to_mean() const { return own_terms_.col(0); }
  const std::vector<int>& moments() const { return moments_; }
  bool has_exposure() const { return has_exposure_; }
  // What outliers add to the variance of a row, on average.
  double outlier_variance() const { return excess_.mean(); }

  // All but the common move count, at their last fit.
  Eigen::VectorXd moves_less_own_terms(std::span<const Site> own) const;
  // `totals` are such moves, summed by moment over all agents, and `own` is this one's part.
  void set_common_move(const Eigen::VectorXd& totals, const Eigen::VectorXd& own);

  // Sets the cavity of every site. `trials` are sources that are not in X.
  Fit fit(const ErrorLaw& law, std::span<Site> own, std::span<const Source> listed,
          std::span<const Source> trials);

 private:
  struct Block {
    int first;  // Row.
    int size;
  };

  void fill_gaps(int source, RowMatrix& columns, int column) const;
  std::vector<RowMatrix> whiten(const ErrorLaw& law, RowMatrix& columns) const;
  Fit balance(const std::vector<RowMatrix>& whiteners, const RowMatrix& basis,
              const Eigen::VectorXd& errors);
  void widen_if_outlier(int row, double weighted_error, double precision);
  double crowd_covariance(int row, int other_row) const;  // Within one block.
  bool follows(int row) const { return moments_[row] == moments_[row - 1] + 1; }

  const Crowd& crowd_;
  const AgentRows& rows_;
  bool has_exposure_ = false;
  std::vector<int> moments_;  // By row.
  std::vector<Block> blocks_;
  Eigen::MatrixXd own_terms_;
  Eigen::VectorXd excess_;  // The further variance of rows that are outliers.
};

}  // namespace opinfer::posterior::search
