// Variable projection: Ceres moves the nonlinear parameters, and for each choice of them the exact
// linear learner gives all the rest.
#include "projected_fit.hpp"

#include <algorithm>
#include <cmath>

#include "declared.hpp"
#include "opinfer/plugin/rule_set.hpp"
#include "opinfer/solvers/nonlinear.hpp"

namespace opinfer::kit {
namespace {

class ProjectedLearner : public Learner {
 public:
  ProjectedLearner(const Rule& rule, const RuleInfo& info, const LearnerRequest& request,
                   const LinearFitOptions& options)
      : rule_(rule), info_(info), request_(request), options_(options) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    if (request.support == Support::kFixed) {
      const std::optional<AgentModel> shape = best_shape(request, options_);
      return shape ? fit_at(*shape, request, options_) : std::nullopt;
    }
    // With everybody who is allowed as a neighbour, the wrong ones get no weight.
    FitRequest everybody{.all_constraints = request.all_constraints};
    for (int other = 0; other < request_.agent_count; ++other) {
      if (other == request_.agent || std::ranges::count(request.excluded, other) > 0) continue;
      everybody.required.push_back({other, 0});
    }
    LinearFitOptions lenient = options_;
    lenient.min_strength = 0;
    const std::optional<AgentModel> shape = best_shape(everybody, lenient);
    return shape ? fit_at(*shape, request, options_) : std::nullopt;
  }

 private:
  std::optional<AgentModel> fit_at(const AgentModel& shape, const FitRequest& request,
                                   const LinearFitOptions& options) const {
    const std::unique_ptr<LinearForm> form = rule_.linear_form_at(shape);
    std::vector<Transition> rest(request_.transitions.begin(), request_.transitions.end());
    for (Transition& transition : rest) transition.after -= form->fixed_move(transition.before);
    LearnerRequest on_rest = request_;
    on_rest.transitions = rest;
    return linear_learner(*form, on_rest, options)->fit(request);
  }

  void set_nonlinear(AgentModel& shape, std::span<const double> values) const {
    for (const ParameterSpec& spec : info_.parameters) {
      if (!spec.nonlinear) continue;
      const std::size_t count = values_in(shape, spec).size();
      set_values(shape, spec, values.first(count));
      values = values.subspan(count);
    }
  }

  // Moves the nonlinear parameters to a local minimum, and returns its root mean square error.
  double descend(AgentModel& shape, const FitRequest& request,
                 const LinearFitOptions& options) const {
    const std::span<const Transition> rows = request_.transitions;
    NonlinearProblem problem{.residual_count = static_cast<int>(rows.size())};
    std::vector<double> values;
    for (const ParameterSpec& spec : info_.parameters) {
      if (!spec.nonlinear) continue;
      std::ranges::copy(values_in(shape, spec), std::back_inserter(values));
      problem.lower.resize(values.size(), spec.range.low);
      problem.upper.resize(values.size(), spec.range.high);
    }
    const auto errors_at = [&](std::span<const double> x, std::span<double> errors) {
      set_nonlinear(shape, x);
      const std::optional<AgentModel> model = fit_at(shape, request, options);
      for (std::size_t row = 0; row < rows.size(); ++row) {
        errors[row] = model ? rule_.step(*model, rows[row].before) - rows[row].after : kUnlimited;
      }
    };
    problem.evaluate = [&](std::span<const double> x, std::span<double> errors,
                           std::span<double> jacobian) {
      errors_at(x, errors);
      std::vector<double> nudged_errors(errors.size());
      for (std::size_t k = 0; k < x.size() && !jacobian.empty(); ++k) {
        std::vector<double> nudged(x.begin(), x.end());
        const double size = 1e-7 * (1 + std::abs(x[k]));
        const double nudge = x[k] + size <= problem.upper[k] ? size : -size;
        nudged[k] += nudge;
        errors_at(nudged, nudged_errors);
        for (std::size_t row = 0; row < errors.size(); ++row) {
          jacobian[row * x.size() + k] = (nudged_errors[row] - errors[row]) / nudge;
        }
      }
    };
    const NonlinearSummary summary = solve_nonlinear(
        problem, values,
        {.max_iterations = 40, .function_tolerance = 1e-5, .initial_damping = 1e-2});
    set_nonlinear(shape, values);
    return summary.rms;
  }

  std::optional<AgentModel> best_shape(const FitRequest& request,
                                       const LinearFitOptions& options) const {
    if (request_.transitions.empty()) return starting_model(info_, {}, 0.5);
    std::optional<AgentModel> best;
    double best_rms = kUnlimited;
    for (const double place : {0.5, 0.2, 0.8}) {
      AgentModel shape = starting_model(info_, request_.transitions, place);
      const double rms = descend(shape, request, options);
      // Where two starts end in one minimum, a third will too.
      const bool agrees = std::abs(rms - best_rms) <= 0.02 * rms + 1e-12;
      if (rms < best_rms) std::tie(best, best_rms) = std::pair(std::move(shape), rms);
      if (agrees) break;
    }
    return best;
  }

  const Rule& rule_;
  const RuleInfo& info_;
  LearnerRequest request_;
  LinearFitOptions options_;
};

}  // namespace

std::unique_ptr<Learner> projected_learner(const Rule& rule, const RuleInfo& info,
                                           const LearnerRequest& request,
                                           const LinearFitOptions& options) {
  return std::make_unique<ProjectedLearner>(rule, info, request, options);
}

}  // namespace opinfer::kit
