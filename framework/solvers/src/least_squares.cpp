#include "opinfer/solvers/least_squares.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>
#include <tuple>
#include <utility>
#include <vector>

#include "dense.hpp"

namespace opinfer {
namespace {

// What rounding can do to a sum of a few entries of size 1.
constexpr double kRoundingNoise = 1e-14;

// The least-norm minimiser among the y that sum to `total`. A Householder reflection takes the
// direction of all ones to the first axis, which leaves an unconstrained problem in the others.
Eigen::VectorXd least_norm_with_total(const dense::Equations& equations, double total) {
  const Eigen::Index count = equations.matrix.cols();
  const double root = std::sqrt(count);
  const Eigen::VectorXd row_sums = equations.matrix.rowwise().sum();
  const Eigen::VectorXd shift = (row_sums + root * equations.matrix.col(0)) / (count + root);
  const Eigen::VectorXd others =
      dense::least_norm_solution({equations.matrix.rightCols(count - 1).colwise() - shift,
                                  equations.target - row_sums * (total / count)},
                                 kRoundingNoise);
  Eigen::VectorXd y(count);
  y[0] = -others.sum() / root;
  y.tail(count - 1) = others.array() - others.sum() / (count + root);
  y.array() += total / count;
  return y;
}

std::optional<Eigen::VectorXd> feasible_point(const Box& box, std::optional<double> total) {
  if (box.is_empty()) return {};
  Eigen::VectorXd y = box.nearest_to(Eigen::VectorXd::Zero(box.lower.size()));
  if (!y.allFinite()) return {};
  if (!total) return y;
  for (Eigen::Index j = 0; j < y.size(); ++j) {
    y[j] = std::clamp(y[j] + *total - y.sum(), box.lower[j], box.upper[j]);
  }
  if (std::abs(y.sum() - *total) > kRoundingNoise * (1 + y.lpNorm<1>())) return {};
  return y;
}

// A feasible point, and which of its entries are not held at a bound.
struct Face {
  Eigen::VectorXd y;
  std::vector<Eigen::Index> free;
};

class ActiveSet {
 public:
  explicit ActiveSet(const LeastSquaresProblem& problem)
      : equations_(dense::normalised(problem.matrix, problem.target)),
        box_(problem.box),
        has_total_(problem.total.has_value()) {}

  // A bound is let go only if the residual then falls. So no face comes twice, and no tolerance
  // has to tell a small multiplier from rounding, which fails on badly conditioned data.
  Eigen::VectorXd solve(const Eigen::VectorXd& start) const {
    Face face{start};
    face.free.reserve(start.size());
    for (Eigen::Index j = 0; j < start.size(); ++j) {
      if (box_.lower[j] < box_.upper[j]) face.free.push_back(j);
    }
    descend(face);
    while (release_one(face)) {
    }
    return std::move(face.y);
  }

 private:
  Eigen::VectorXd residual(const Eigen::VectorXd& y) const {
    Eigen::VectorXd errors = -equations_.target;
    for (Eigen::Index j = 0; j < y.size(); ++j) {
      if (y[j] != 0) errors += y[j] * equations_.matrix.col(j);
    }
    return errors;
  }

  // The best values of the free entries, without their bounds.
  Eigen::VectorXd minimiser(const Face& face) const {
    Eigen::VectorXd held = face.y;
    Eigen::MatrixXd columns(equations_.matrix.rows(), face.free.size());
    double total = 0;
    for (std::size_t k = 0; k < face.free.size(); ++k) {
      columns.col(k) = equations_.matrix.col(face.free[k]);
      total += std::exchange(held[face.free[k]], 0);
    }
    dense::Equations reduced{std::move(columns), residual(held)};
    reduced.target *= -1;
    return has_total_ ? least_norm_with_total(reduced, total)
                      : dense::least_norm_solution(reduced, kRoundingNoise);
  }

  // Moves towards the minimiser, and holds each entry that meets a bound on the way. Under a total
  // the last free entry cannot move.
  void descend(Face& face) const {
    while (face.free.size() > (has_total_ ? 1 : 0)) {
      const Eigen::VectorXd goal = minimiser(face);
      double reach = 1;
      int blocked = -1;
      for (int k = 0; k < goal.size(); ++k) {
        const Eigen::Index j = face.free[k];
        if (within_bounds(j, goal[k]) == goal[k]) continue;
        const double room = (within_bounds(j, goal[k]) - face.y[j]) / (goal[k] - face.y[j]);
        if (room <= reach) std::tie(reach, blocked) = std::pair(room, k);
      }
      for (int k = 0; k < goal.size(); ++k) {
        double& entry = face.y[face.free[k]];
        const bool arrives = blocked < 0 || blocked == k;
        entry = within_bounds(face.free[k], arrives ? goal[k] : entry + reach * (goal[k] - entry));
      }
      if (blocked < 0) return;
      face.free.erase(face.free.begin() + blocked);
    }
  }

  double within_bounds(Eigen::Index j, double value) const {
    return std::clamp(value, box_.lower[j], box_.upper[j]);
  }

  // The entries that would lower the residual by leaving their bounds, the most promising first.
  std::vector<Eigen::Index> violations(const Face& face, const Eigen::VectorXd& slope) const {
    std::vector<Eigen::Index> found;
    for (Eigen::Index j = 0; j < slope.size(); ++j) {
      const bool can_move = slope[j] < 0 ? face.y[j] < box_.upper[j] : face.y[j] > box_.lower[j];
      if (can_move && slope[j] != 0 && std::ranges::find(face.free, j) == face.free.end()) {
        found.push_back(j);
      }
    }
    std::ranges::sort(found, {}, [&](Eigen::Index j) { return std::pair(-std::abs(slope[j]), j); });
    return found;
  }

  // At a corner of the box, an entry can rise only if another falls. Of those that can fall, the
  // one with the greatest slope gives the total's multiplier.
  void choose_partner(Face& face, const Eigen::VectorXd& slope) const {
    std::erase_if(face.free, [&](Eigen::Index j) {
      return std::min(face.y[j] - box_.lower[j], box_.upper[j] - face.y[j]) <= kRoundingNoise;
    });
    if (!face.free.empty()) return;
    for (Eigen::Index j = 0; j < slope.size(); ++j) {
      const bool can_fall = face.y[j] > box_.lower[j] + kRoundingNoise;
      if (can_fall && (face.free.empty() || slope[j] > slope[face.free[0]])) face.free = {j};
    }
  }

  bool release_one(Face& face) const {
    if (face.free.size() == face.y.size()) return false;
    const Eigen::VectorXd errors = residual(face.y);
    Eigen::VectorXd slope = equations_.matrix.transpose() * errors;
    if (has_total_) {
      choose_partner(face, slope);
      if (face.free.empty()) return false;
      slope.array() -= double{slope[face.free[0]]};
    }
    for (const Eigen::Index j : violations(face, slope)) {
      Face trial = face;
      trial.free.push_back(j);
      descend(trial);
      if (residual(trial.y).norm() < errors.norm() * (1 - kRoundingNoise)) {
        face = std::move(trial);
        return true;
      }
    }
    return false;
  }

  dense::Equations equations_;
  const Box& box_;
  bool has_total_;
};

}  // namespace

std::optional<Eigen::VectorXd> solve_least_squares(const LeastSquaresProblem& problem) {
  if (problem.target.size() != problem.matrix.rows() ||
      !problem.box.has_size(problem.matrix.cols())) {
    throw std::invalid_argument("least squares: the sizes of matrix, target and box disagree");
  }
  if (!problem.matrix.allFinite() || !problem.target.allFinite()) return {};
  const auto start = feasible_point(problem.box, problem.total);
  if (!start) return {};
  return ActiveSet(problem).solve(*start);
}

}  // namespace opinfer
