#include "support_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "declared.hpp"
#include "opinfer/solvers/nonlinear.hpp"

namespace opinfer::kit {
namespace {

constexpr int kScoutIterations = 40;
constexpr double kScoutTolerance = 1e-3;
constexpr int kFinalIterations = 150;
constexpr double kFinalTolerance = 1e-5;

// The point at `place`, from 0 to 1, of a range. `unit` is the size to assume where it is
// unlimited.
double point_in(Range range, double place, double unit) {
  if (std::isfinite(range.low) && std::isfinite(range.high)) {
    if (range.low > 0) return range.low * std::pow(range.high / range.low, place);
    return std::lerp(range.low, range.high, place);
  }
  const double distance = unit * std::pow(10, 2 * place - 1);
  if (std::isfinite(range.low)) return range.low + distance;
  if (std::isfinite(range.high)) return range.high - distance;
  return unit * (4 * place - 2);
}

// Scales `weights` to sum to 1, and returns the sum that they had.
double make_shares(std::span<double> weights) {
  const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
  for (double& weight : weights) weight /= total;
  return total;
}

}  // namespace

SupportFitter::SupportFitter(const Declaration& declaration, const detail::Equation& equation,
                             const LearnerRequest& request, int starts)
    : declaration_(declaration),
      equation_(equation),
      transitions_(request.transitions),
      random_(request.seed),
      starts_(starts) {
  for (const Transition& transition : transitions_) {
    magnitude_ =
        std::max({magnitude_, std::abs(transition.before.own()), std::abs(transition.after)});
  }
  if (!transitions_.empty()) {
    const Situation& first = transitions_.front().before;
    for (int j = 0; j < first.opinions.size(); ++j) spread_ += std::abs(first.gap(j));
    spread_ /= first.opinions.size();
  }
  if (spread_ == 0) spread_ = 1;
  if (magnitude_ == 0) magnitude_ = spread_;
}

Fit SupportFitter::fit(const std::vector<Neighbour>& neighbours) {
  Fit best = descend(fresh_start(neighbours, 0), kScoutIterations, kScoutTolerance);
  for (int index = 1; index < starts_ && !is_perfect(best); ++index) {
    const bool remembered = index == 1 && std::isfinite(best_so_far_.rms);
    Fit next = descend(remembered ? remembered_start(neighbours) : fresh_start(neighbours, index),
                       kScoutIterations, kScoutTolerance);
    // Where starts keep ending in one minimum, more of them will too.
    const bool agrees = std::abs(next.rms - best.rms) <= 0.02 * next.rms;
    if (next.rms < best.rms) best = std::move(next);
    if (agrees && 2 * (index + 1) >= starts_) break;
  }
  if (!is_perfect(best)) best = refine(std::move(best));
  if (best.rms < best_so_far_.rms) best_so_far_ = best;
  return best;
}

Fit SupportFitter::refine(Fit start) const {
  return descend(std::move(start), kFinalIterations, kFinalTolerance);
}

double SupportFitter::error_of(Fit start) const { return descend(std::move(start), 0, 0).rms; }

AgentModel SupportFitter::model(const Fit& fit) const {
  return model_of(declaration_, fit.neighbours, pack(fit));
}

// The first start is in the middle of every range, and the others are random. An unlimited
// parameter may be a distance between opinions, a pure number or a rate, so each is tried in turn.
Fit SupportFitter::fresh_start(const std::vector<Neighbour>& neighbours, int index) const {
  Random random = random_.fork(index);
  const auto place = [&] { return index == 0 ? 0.5 : random.uniform({0.05, 0.95}); };
  const std::array units{spread_, spread_, spread_, 1.0, 1 / spread_};
  const double share = 1.0 / (neighbours.size() + 1);
  Fit start{.neighbours = neighbours, .self_weight = share};
  for (const Parameter& parameter : declaration_.parameters) {
    start.parameters.push_back(point_in(parameter.range, place(), units[index % units.size()]));
  }
  for (Neighbour& other : start.neighbours) other.weight = share * (0.5 + place());
  return start;
}

Fit SupportFitter::remembered_start(const std::vector<Neighbour>& neighbours) const {
  Fit start = best_so_far_;
  start.neighbours = neighbours;
  for (Neighbour& other : start.neighbours) {
    const auto known = std::ranges::find(best_so_far_.neighbours, other.agent, &Neighbour::agent);
    other.weight = known == best_so_far_.neighbours.end() ? std::nullopt : known->weight;
  }
  return start;
}

std::vector<double> SupportFitter::pack(const Fit& fit) const {
  std::vector<double> x = fit.parameters;
  if (!weighted()) return x;
  const double small = 0.1 / (fit.neighbours.size() + 1);
  for (const Neighbour& other : fit.neighbours) x.push_back(other.weight.value_or(small));
  if (declaration_.weights == Weights::kShares) {
    x.push_back(fit.self_weight);
    const std::span weights = std::span(x).subspan(fit.parameters.size());
    if (std::ranges::max(weights) == 0) weights.back() = 1;
    make_shares(weights);
  }
  return x;
}

// The solver knows only boxes, so shares are found as w = u / sum(u) with u >= 0. One more
// residual, sum(u) - 1, settles the scale that this leaves open and is 0 at every minimum.
void SupportFitter::residuals(const Fit& shape, std::span<const double> x, std::span<double> errors,
                              std::span<double> jacobian) const {
  const bool shares = declaration_.weights == Weights::kShares;
  const std::size_t first = shape.parameters.size();
  std::vector<double> values(x.begin(), x.end());
  const std::span weights = std::span(values).subspan(first);
  const double total = shares ? make_shares(weights) : 1;

  equation_.evaluate(declaration_, shape.neighbours, values, transitions_, errors, jacobian);
  for (int row = 0; row < transitions_.size(); ++row) errors[row] -= transitions_[row].after;
  if (!shares) return;

  errors.back() = magnitude_ * (total - 1);
  if (jacobian.empty()) return;
  for (int row = 0; row < transitions_.size(); ++row) {
    const std::span slopes = jacobian.subspan(row * x.size() + first, weights.size());
    const double mean = std::inner_product(slopes.begin(), slopes.end(), weights.begin(), 0.0);
    for (double& slope : slopes) slope = (slope - mean) / total;
  }
  std::ranges::fill(jacobian.last(weights.size()), magnitude_);
}

Fit SupportFitter::descend(Fit start, int iterations, double tolerance) const {
  const bool shares = declaration_.weights == Weights::kShares;
  std::vector<double> x = pack(start);
  NonlinearProblem problem{
      .residual_count = static_cast<int>(transitions_.size()) + (shares ? 1 : 0),
      .evaluate = [&](auto... arguments) { residuals(start, arguments...); },
      .lower = std::vector<double>(x.size(), 0),
      .upper = std::vector<double>(x.size(), kUnlimited)};
  for (int k = 0; k < start.parameters.size(); ++k) {
    problem.lower[k] = declaration_.parameters[k].range.low;
    problem.upper[k] = declaration_.parameters[k].range.high;
  }
  start.rms = solve_nonlinear(problem, x,
                              {.max_iterations = iterations,
                               .function_tolerance = tolerance,
                               .target_rms = iterations == 0 ? kUnlimited : 2e-16 * magnitude_})
                  .rms;

  const std::span weights = std::span(x).subspan(start.parameters.size());
  if (shares) {
    make_shares(weights);
    start.self_weight = weights.back();
  }
  std::copy_n(x.begin(), start.parameters.size(), start.parameters.begin());
  for (int j = 0; weighted() && j < start.neighbours.size(); ++j) {
    start.neighbours[j].weight = weights[j];
  }
  return start;
}

}  // namespace opinfer::kit
