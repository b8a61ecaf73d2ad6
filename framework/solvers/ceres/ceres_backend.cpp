// No Eigen type crosses into this module, and it exports no Eigen template. That is what makes our
// EIGEN_MAX_ALIGN_BYTES safe beside that of Ceres.
#include <ceres/cost_function.h>
#include <ceres/iteration_callback.h>
#include <ceres/problem.h>
#include <ceres/solver.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>
#include <stdexcept>
#include <string>

#include "opinfer/solvers/nonlinear.hpp"

namespace opinfer {
namespace {

constexpr double kNoBound = std::numeric_limits<double>::infinity();
constexpr double kMagnifiedRms = 0x1p60;

// False for NaN too. The margin keeps the squares in Ceres' linear algebra finite.
bool is_tame(double value) { return std::abs(value) < 1e100; }

// Ceres logs every failure to standard error, even when told to be silent, so this never lets it
// meet one that it would log.
class BoxedResiduals : public ceres::CostFunction {
 public:
  BoxedResiduals(const NonlinearProblem& problem, int unknowns)
      : problem_(problem), lower_(problem.lower), upper_(problem.upper), inside_(unknowns) {
    for (const auto* bounds : {&lower_, &upper_}) {
      if (!bounds->empty() && bounds->size() != unknowns) {
        throw std::invalid_argument("solve_nonlinear: there must be one bound for each unknown");
      }
    }
    lower_.resize(unknowns, -kNoBound);
    upper_.resize(unknowns, kNoBound);
    if (!std::ranges::equal(lower_, upper_, std::less_equal{})) {
      throw std::invalid_argument("solve_nonlinear: a lower bound lies above its upper bound");
    }
    set_num_residuals(problem.residual_count);
    mutable_parameter_block_sizes()->push_back(unknowns);
  }

  void clamp(std::span<double> x) const {
    for (int k = 0; k < x.size(); ++k) x[k] = std::clamp(x[k], lower_[k], upper_[k]);
  }

  void set_bounds(ceres::Problem& problem, double* x) const {
    for (int k = 0; k < inside_.size(); ++k) {
      // Ceres refuses equal bounds.
      const double upper = std::max(upper_[k], std::nextafter(lower_[k], kNoBound));
      if (std::isfinite(lower_[k])) problem.SetParameterLowerBound(x, k, lower_[k]);
      if (std::isfinite(upper_[k])) problem.SetParameterUpperBound(x, k, upper);
    }
  }

  // Ceres stops when x - gradient rounds to x, which small residuals bring about far too soon.
  // From here on it sees them magnified, by a power of two so that nothing is rounded.
  void magnify(double rms) { gain_ = std::ldexp(kMagnifiedRms, -std::ilogb(rms)); }

  double rms_of(double cost) const { return std::sqrt(2 * cost / num_residuals()) / gain_; }

  bool Evaluate(double const* const* x, double* residuals, double** jacobians) const override {
    std::copy_n(x[0], inside_.size(), inside_.begin());
    clamp(inside_);
    const std::span<double> values(residuals, num_residuals());
    std::span<double> jacobian;
    if (jacobians != nullptr) jacobian = {jacobians[0], values.size() * inside_.size()};
    std::ranges::fill(jacobian, 0);
    problem_.evaluate(inside_, values, jacobian);
    for (double& value : values) value *= gain_;
    if (!jacobian.empty()) {
      for (double& value : jacobian) value *= gain_;
      std::ranges::replace_if(jacobian, std::not_fn(is_tame), 0);
      hide_blocked_unknowns(values, jacobian);
    }
    return std::ranges::all_of(values, is_tame);
  }

 private:
  // Ceres computes a step as if there were no bounds and then clips it, which stalls above the
  // optimum when an unknown presses on its bound. Without that unknown's column the step is the
  // right one for the others: this is the projected Newton method.
  void hide_blocked_unknowns(std::span<const double> residuals, std::span<double> jacobian) const {
    const std::size_t width = inside_.size();
    for (int k = 0; k < width; ++k) {
      const bool at_lower = inside_[k] <= lower_[k];
      const bool at_upper = inside_[k] >= upper_[k];
      if (!at_lower && !at_upper) continue;
      double slope = 0;
      for (int i = 0; i < residuals.size(); ++i) slope += residuals[i] * jacobian[i * width + k];
      if (slope >= 0 ? !at_lower : !at_upper) continue;
      for (int i = 0; i < residuals.size(); ++i) jacobian[i * width + k] = 0;
    }
  }

  const NonlinearProblem& problem_;
  std::vector<double> lower_;
  std::vector<double> upper_;
  mutable std::vector<double> inside_;
  double gain_ = 1;
};

class NonlinearWatch : public ceres::IterationCallback {
 public:
  NonlinearWatch(const NonlinearOptions& options, const BoxedResiduals& residuals)
      : options_(options), residuals_(residuals) {}

  ceres::CallbackReturnType operator()(const ceres::IterationSummary& step) override {
    best_ = std::min(best_, residuals_.rms_of(step.cost));
    // A step is invalid when even the linear model promises no gain: only rounding is left.
    const bool done = best_ <= options_.target_rms || !step.step_is_valid;
    stopped_ = !done && options_.should_stop && options_.should_stop(step.iteration, best_);
    return done || stopped_ ? ceres::SOLVER_TERMINATE_SUCCESSFULLY : ceres::SOLVER_CONTINUE;
  }

  bool stopped() const { return stopped_; }

 private:
  const NonlinearOptions& options_;
  const BoxedResiduals& residuals_;
  double best_ = kNoBound;
  bool stopped_ = false;
};

ceres::Solver::Options ceres_options(const NonlinearOptions& options) {
  ceres::Solver::Options settings;
  settings.logging_type = ceres::SILENT;
  settings.linear_solver_type = ceres::DENSE_QR;
  settings.max_num_iterations = options.max_iterations;
  settings.function_tolerance = options.function_tolerance;
  settings.parameter_tolerance = options.parameter_tolerance;
  settings.initial_trust_region_radius = 1 / options.initial_damping;
  settings.max_trust_region_radius = 1e32;
  settings.max_num_line_search_step_size_iterations = 0;
  settings.gradient_tolerance = 0;
  settings.jacobi_scaling = false;
  settings.min_lm_diagonal = 1e-6 * kMagnifiedRms * kMagnifiedRms;
  settings.max_lm_diagonal = 1e250;
  if (std::string fault; !settings.IsValid(&fault)) {
    throw std::invalid_argument("solve_nonlinear: " + fault);
  }
  return settings;
}

NonlinearSummary solve_with_ceres(const NonlinearProblem& problem, std::span<double> x,
                                  const NonlinearOptions& options) {
  using Status = NonlinearSummary::Status;
  BoxedResiduals boxed(problem, static_cast<int>(x.size()));
  boxed.clamp(x);
  if (problem.residual_count == 0) return {};

  std::vector<double> residuals(problem.residual_count);
  const double* start = x.data();
  if (!std::ranges::all_of(x, is_tame) || !boxed.Evaluate(&start, residuals.data(), nullptr)) {
    return {.status = Status::kBadStart, .rms = kNoBound};
  }
  const double squares =
      std::inner_product(residuals.begin(), residuals.end(), residuals.begin(), 0.0);
  const double initial_rms = boxed.rms_of(squares / 2);
  if (x.empty() || initial_rms <= options.target_rms) return {.rms = initial_rms};
  boxed.magnify(initial_rms);

  ceres::Problem::Options ownership;
  ownership.cost_function_ownership = ceres::DO_NOT_TAKE_OWNERSHIP;
  ceres::Problem least_squares(ownership);
  least_squares.AddResidualBlock(&boxed, nullptr, x.data());
  boxed.set_bounds(least_squares, x.data());

  NonlinearWatch watch(options, boxed);
  ceres::Solver::Options settings = ceres_options(options);
  settings.callbacks = {&watch};
  ceres::Solver::Summary outcome;
  ceres::Solve(settings, &least_squares, &outcome);
  boxed.clamp(x);

  const bool stopped = watch.stopped() || outcome.termination_type == ceres::NO_CONVERGENCE;
  return {.status = stopped ? Status::kStopped : Status::kConverged,
          .rms = outcome.IsSolutionUsable() ? boxed.rms_of(outcome.final_cost) : initial_rms,
          .iterations = std::max(0, static_cast<int>(outcome.iterations.size()) - 1)};
}

}  // namespace

extern "C" void opinfer_solve_with_ceres(const NonlinearProblem& problem, std::span<double> x,
                                         const NonlinearOptions& options,
                                         NonlinearSummary& summary) {
  summary = solve_with_ceres(problem, x, options);
}

}  // namespace opinfer
