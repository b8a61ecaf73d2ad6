// Variable projection. Opinions converge, so weights and parameters can nearly stand in for each
// other, and a joint descent crawls along a bent valley with its weights pressed against 0. Here
// Ceres moves the few parameters only, and for each choice of them the weights, in which most rules
// are linear or nearly so, come from the exact constrained solver.
#include "descent.hpp"

#include <cmath>

#include "opinfer/solvers/least_squares.hpp"
#include "opinfer/solvers/nonlinear.hpp"

namespace opinfer::kit {
namespace {

using Eigen::VectorXd;
using RowMatrix = Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;

template <typename Dense>
std::span<double> span_of(Dense& dense) {
  return {dense.data(), static_cast<std::size_t>(dense.size())};
}

double rms_of(const VectorXd& errors) {
  const double rms = errors.norm() / std::sqrt(std::max<double>(errors.size(), 1));
  return std::isfinite(rms) ? rms : kUnlimited;
}

VectorXd errors_at(const Objective& objective, std::span<const double> values,
                   std::span<double> jacobian = {}) {
  VectorXd errors(objective.transitions.size());
  objective.equation.evaluate(objective.declaration, objective.neighbours, values,
                              objective.transitions, span_of(errors), jacobian);
  for (int row = 0; row < errors.size(); ++row) errors[row] -= objective.transitions[row].after;
  // Such as that of sqrt at 0, which must not hide the others.
  for (double& slope : jacobian) slope = std::isfinite(slope) ? slope : 0;
  return errors;
}

// The errors as a function of the parameters alone.
class Projection {
 public:
  Projection(const Objective& objective, std::vector<double>& best)
      : objective_(objective),
        parameter_count_(objective.declaration.parameters.size()),
        weight_count_(best.size() - parameter_count_),
        best_(best),
        jacobian_(objective.transitions.size(), best.size()) {}

  void evaluate(std::span<const double> parameters, std::span<double> errors,
                std::span<double> jacobian) {
    if (values_.empty() || !std::equal(parameters.begin(), parameters.end(), values_.begin())) {
      values_ = best_;
      std::ranges::copy(parameters, values_.begin());
      settle_weights();
      if (rms_of(errors_) < best_rms_) {
        best_rms_ = rms_of(errors_);
        best_ = values_;
      }
    }
    std::copy(errors_.begin(), errors_.end(), errors.begin());
    if (!jacobian.empty()) project(jacobian);
  }

  double best_rms() const { return best_rms_; }

 private:
  Eigen::Map<VectorXd> weights() { return {values_.data() + parameter_count_, weight_count_}; }

  std::optional<double> total(double sum) const {
    return objective_.declaration.weights == Weights::kFree ? std::nullopt : std::optional(sum);
  }

  // Gauss-Newton, until its linear model foretells the error well.
  void settle_weights() {
    constexpr int kMostSteps = 12;
    constexpr int kMostHalvings = 8;
    if (weight_count_ == 0) errors_ = errors_at(objective_, values_);
    for (int step = 0; step < kMostSteps && weight_count_ > 0; ++step) {
      errors_ = errors_at(objective_, values_, span_of(jacobian_));
      const VectorXd from = weights();
      LeastSquaresProblem linear{jacobian_.rightCols(weight_count_),
                                 {},
                                 Box::uniform(weight_count_, 0, kUnlimited),
                                 total(1)};
      linear.target = linear.matrix * from - errors_;
      const std::optional<VectorXd> goal = solve_least_squares(linear);
      if (!goal) return;
      weights() = *goal;
      VectorXd errors = errors_at(objective_, values_);
      for (int halving = 0; rms_of(errors) >= rms_of(errors_); ++halving) {
        weights() = halving < kMostHalvings ? VectorXd((from + weights()) / 2) : from;
        if (halving == kMostHalvings) return;
        errors = errors_at(objective_, values_);
      }
      errors_ = std::move(errors);
      const double surprise = rms_of(errors_ - (linear.matrix * *goal - linear.target));
      if (surprise <= 0.03 * rms_of(errors_) + objective_.rounding) return;
    }
  }

  // Of each parameter's effect, what the weights that are not at 0 cannot undo (Kaufman's form).
  void project(std::span<double> jacobian) {
    errors_at(objective_, values_, span_of(jacobian_));
    Eigen::Map<RowMatrix> reduced(jacobian.data(), jacobian_.rows(), parameter_count_);
    reduced = jacobian_.leftCols(parameter_count_);
    if (weight_count_ == 0) return;
    const VectorXd room = weights().unaryExpr([](double w) { return w > 0 ? kUnlimited : 0.0; });
    LeastSquaresProblem undo{jacobian_.rightCols(weight_count_), {}, {-room, room}, total(0)};
    for (int k = 0; k < parameter_count_; ++k) {
      undo.target = reduced.col(k);
      if (const auto shift = solve_least_squares(undo)) reduced.col(k) -= undo.matrix * *shift;
    }
  }

  const Objective& objective_;
  Eigen::Index parameter_count_;
  Eigen::Index weight_count_;
  std::vector<double>& best_;
  double best_rms_ = kUnlimited;
  // At the parameters that were last asked for.
  std::vector<double> values_;
  VectorXd errors_;
  RowMatrix jacobian_;
};

}  // namespace

double Objective::rms(std::span<const double> values) const {
  return rms_of(errors_at(*this, values));
}

double descend(const Objective& objective, std::vector<double>& values, Effort effort) {
  if (objective.transitions.empty()) return 0;
  Projection projection(objective, values);
  NonlinearProblem problem{
      .residual_count = static_cast<int>(objective.transitions.size()),
      .evaluate = [&](auto... arguments) { projection.evaluate(arguments...); }};
  for (const Parameter& parameter : objective.declaration.parameters) {
    problem.lower.push_back(parameter.range.low);
    problem.upper.push_back(parameter.range.high);
  }
  std::vector<double> parameters(values.begin(), values.begin() + problem.lower.size());
  solve_nonlinear(problem, parameters,
                  {.max_iterations = effort.iterations,
                   .function_tolerance = effort.tolerance,
                   .parameter_tolerance = 1e-14,
                   .target_rms = effort.iterations > 0 ? objective.rounding : kUnlimited,
                   .initial_damping = 0.1});
  return projection.best_rms();
}

}  // namespace opinfer::kit
