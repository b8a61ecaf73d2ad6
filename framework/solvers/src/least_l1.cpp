#include "opinfer/solvers/least_l1.hpp"

#include <ClpFactorization.hpp>
#include <ClpSimplex.hpp>
#include <algorithm>
#include <cmath>
#include <limits>
#include <stdexcept>
#include <vector>

#include "dense.hpp"

namespace opinfer {
namespace {

constexpr double kClpTolerance = 1e-7;
constexpr int kDenseFactorization = 1;

// Successive states of a converging system give nearly dependent rows, on which a simplex method
// pivots badly. These rows are independent and as near to size 1 as the tolerance allows. Empty
// where the equations contradict each other.
std::optional<dense::Equations> independent_rows(const LeastL1Problem& problem) {
  if (!problem.matrix.allFinite() || !problem.target.allFinite()) return {};
  dense::Equations rows = dense::triangular(dense::normalised(problem.matrix, problem.target));
  Eigen::Index rank = 0;
  for (; rank < rows.matrix.rows(); ++rank) {
    const double size = rows.matrix.row(rank).lpNorm<Eigen::Infinity>();
    if (size <= problem.tolerance) break;
    const double divisor = std::max(size, problem.tolerance / kClpTolerance);
    rows.matrix.row(rank) /= divisor;
    rows.target[rank] /= divisor;
  }
  // A dropped row is not quite zero, so it may explain a target a few times its own size.
  const double left = rows.target.tail(rows.target.size() - rank).lpNorm<Eigen::Infinity>();
  if (left > 10 * problem.tolerance) return {};
  return dense::Equations{rows.matrix.topRows(rank), rows.target.head(rank)};
}

// To copy one is quicker than to construct one, which builds all of Clp's messages.
const ClpSimplex& blank_simplex() {
  static const ClpSimplex blank;
  return blank;
}

}  // namespace

// The linear program in Clp. Each y_j is a positive part less a negative part, where it has one.
// Only dual() is called: initialSolve() installs a SIGINT handler and writes a static pointer.
class LeastL1::Simplex {
 public:
  Simplex(const dense::Equations& rows, const LeastL1Problem& problem)
      : largest_entry_(problem.tolerance / (16 * std::numeric_limits<double>::epsilon())),
        clp_(blank_simplex()) {
    std::vector<CoinBigIndex> starts{0};
    std::vector<int> row_indices;
    std::vector<double> entries;
    std::vector<double> costs;
    for (Eigen::Index j = 0; j < rows.matrix.cols(); ++j) {
      for (const double sign : {1.0, -1.0}) {
        if (sign < 0 && problem.box.lower[j] >= 0) continue;
        for (int row = 0; row < rows.matrix.rows(); ++row) {
          if (rows.matrix(row, j) == 0) continue;
          row_indices.push_back(row);
          entries.push_back(sign * rows.matrix(row, j));
        }
        parts_.push_back({j, sign});
        starts.push_back(entries.size());
        costs.push_back(problem.costs.size() == 0 ? 1 : problem.costs[j]);
      }
    }
    clp_.setLogLevel(0);
    clp_.loadProblem(parts_.size(), rows.matrix.rows(), starts.data(), row_indices.data(),
                     entries.data(), nullptr, nullptr, costs.data(), rows.target.data(),
                     rows.target.data());
    clp_.scaling(0);
    // The sparse factorization allocates megabytes for each solve, and our rows are dense.
    clp_.factorization()->forceOtherFactorization(kDenseFactorization);
    clp_.setPrimalTolerance(kClpTolerance);
    clp_.setMaximumIterations(1000 + 50 * parts_.size());
  }

  std::optional<Eigen::VectorXd> solve(const Box& box) {
    for (int k = 0; k < parts_.size(); ++k) {
      const auto [j, sign] = parts_[k];
      const double low = sign > 0 ? box.lower[j] : -box.upper[j];
      const double high = sign > 0 ? box.upper[j] : -box.lower[j];
      clp_.setColumnBounds(k, std::max(low, 0.0), std::max(high, 0.0));
    }
    clp_.dual();
    if (!clp_.isProvenOptimal()) return {};
    Eigen::VectorXd y = Eigen::VectorXd::Zero(box.lower.size());
    for (int k = 0; k < parts_.size(); ++k) {
      y[parts_[k].variable] += parts_[k].sign * clp_.getColSolution()[k];
    }
    // Huge entries meet the equations only by cancelling beyond what a double can hold.
    if (y.lpNorm<Eigen::Infinity>() > largest_entry_) return {};
    return box.nearest_to(y);
  }

 private:
  struct Part {
    Eigen::Index variable;
    double sign;
  };

  double largest_entry_;
  std::vector<Part> parts_;
  ClpSimplex clp_;
};

LeastL1::LeastL1(const LeastL1Problem& problem) : box_(problem.box) {
  const Eigen::Index count = problem.matrix.cols();
  if (problem.target.size() != problem.matrix.rows() || !box_.has_size(count) ||
      (problem.costs.size() != 0 && problem.costs.size() != count)) {
    throw std::invalid_argument("least l1: the sizes of matrix, target, box and costs disagree");
  }
  const auto rows = independent_rows(problem);
  if (!rows || box_.is_empty()) return;
  if (rows->matrix.rows() == 0) {
    solution_ = box_.nearest_to(Eigen::VectorXd::Zero(count));
    return;
  }
  simplex_ = std::make_unique<Simplex>(*rows, problem);
  solution_ = simplex_->solve(box_);
  if (!solution_) simplex_.reset();
}

LeastL1::~LeastL1() = default;

std::optional<Eigen::VectorXd> LeastL1::solve_within(const Box& box) {
  if (!box.has_size(box_.lower.size())) {
    throw std::invalid_argument("least l1: the box has not the size of the problem");
  }
  // Narrowing the box cannot mend an infeasible problem, nor better an optimum that it keeps.
  if (!solution_ || box.contains(*solution_)) return solution_;
  const Box both{box.lower.cwiseMax(box_.lower), box.upper.cwiseMin(box_.upper)};
  if (both.is_empty()) return {};
  return simplex_ ? simplex_->solve(both) : both.nearest_to(*solution_);
}

}  // namespace opinfer
