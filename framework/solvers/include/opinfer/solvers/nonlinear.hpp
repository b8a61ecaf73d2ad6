#pragma once

#include <functional>
#include <span>
#include <vector>

namespace opinfer {

// Minimise |r(x)|^2 subject to lower <= x <= upper.
struct NonlinearProblem {
  int residual_count = 0;
  // Fills `residuals` and, unless it is empty, `jacobian`, which arrives as zeros and holds
  // d r_i / d x_k at [i * x.size() + k]. A residual that is not finite marks an x to stay away
  // from. It is called only within the bounds, and on the caller's thread.
  std::function<void(std::span<const double> x, std::span<double> residuals,
                     std::span<double> jacobian)>
      evaluate;
  // Each is empty or has an entry for each unknown. Entries may be infinite; equal bounds fix x_k.
  std::vector<double> lower;
  std::vector<double> upper;
};

struct NonlinearOptions {
  int max_iterations = 100;
  // Stop once a step changes the sum of squares by less than this share of it. On exact data steps
  // gain far more to the end, so a loose value such as 1e-3 only cuts hopeless fits short.
  double function_tolerance = 1e-12;
  // Stop once a step is shorter than this share of |x|.
  double parameter_tolerance = 1e-15;
  // Stop once the root mean square residual is at most this.
  double target_rms = 0;
  // Levenberg-Marquardt's first damping: small for a nearly linear problem or a good start.
  double initial_damping = 1e-6;
  // Asked after each iteration, with its number and the best root mean square residual so far.
  std::function<bool(int iteration, double rms)> should_stop;
};

struct NonlinearSummary {
  enum class Status {
    kConverged,  // To a local minimum, or to the target.
    kStopped,    // By max_iterations or should_stop.
    kBadStart,   // The residuals at the start are not finite, and `rms` is infinite.
  };

  Status status = Status::kConverged;
  double rms = 0;  // At the returned x.
  int iterations = 0;
};

// Levenberg-Marquardt from `x`, which is first moved into the bounds and ends as the best point
// found. It prints nothing, and any number of threads may call it at once. Throws
// std::invalid_argument on bounds or options that make no sense, and whatever `evaluate` throws.
NonlinearSummary solve_nonlinear(const NonlinearProblem& problem, std::span<double> x,
                                 const NonlinearOptions& options = {});

}  // namespace opinfer
