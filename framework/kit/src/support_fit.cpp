#include "support_fit.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <numeric>

#include "declared.hpp"

namespace opinfer::kit {
namespace {

constexpr Effort kWeightsOnly{.iterations = 0};
constexpr Effort kScout{.iterations = 25, .tolerance = 1e-2};
constexpr Effort kThorough{.iterations = 50, .tolerance = 1e-4};

}  // namespace

SupportFitter::SupportFitter(const Declaration& declaration, const detail::Equation& equation,
                             const LearnerRequest& request, int starts)
    : declaration_(declaration),
      equation_(equation),
      transitions_(request.transitions),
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
  // A start with its best weights is cheap, and tells which are worth a descent.
  std::vector<Fit> starts;
  const int count = declaration_.parameters.empty() ? 1 : starts_;
  starts.reserve(count + 1);
  for (int index = 0; index < count; ++index) {
    starts.push_back(descend_from(fresh_start(neighbours, index), kWeightsOnly));
  }
  if (std::isfinite(best_so_far_.rms)) {
    starts.push_back(descend_from(remembered_start(neighbours), kWeightsOnly));
  }
  std::ranges::stable_sort(starts, {}, &Fit::rms);

  Fit best = descend_from(starts.front(), kScout);
  for (int index = 1; index < starts.size() && !is_perfect(best); ++index) {
    Fit next = descend_from(starts[index], kScout);
    // Where two starts end in one minimum, more of them will too.
    const bool agrees = std::abs(next.rms - best.rms) <= 0.02 * next.rms;
    if (next.rms < best.rms) best = std::move(next);
    if (agrees) break;
  }
  if (!is_perfect(best)) best = refine(std::move(best));
  if (best.rms < best_so_far_.rms) best_so_far_ = best;
  return best;
}

Fit SupportFitter::refine(Fit start) const { return descend_from(std::move(start), kThorough); }

double SupportFitter::error_of(const Fit& start) const { return objective(start).rms(pack(start)); }

AgentModel SupportFitter::model(const Fit& fit) const {
  return model_of(declaration_, fit.neighbours, pack(fit));
}

// The first start is in the middle of every range, and steps of an irrational size spread the
// others evenly. An unlimited parameter may be a distance between opinions, a pure number or a
// rate.
Fit SupportFitter::fresh_start(const std::vector<Neighbour>& neighbours, int index) const {
  const std::array units{spread_, spread_, spread_, 1.0, 1 / spread_};
  const double share = 1.0 / (neighbours.size() + 1);
  Fit start{.neighbours = neighbours, .self_weight = share};
  for (const Parameter& parameter : declaration_.parameters) {
    const double stride = std::pow(std::numbers::phi, 1.0 / (start.parameters.size() + 1));
    const double place = std::fmod(0.5 + index * stride, 1);
    start.parameters.push_back(point_in(parameter.range, place, units[index % units.size()]));
  }
  for (Neighbour& other : start.neighbours) other.weight = share;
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
  if (declaration_.weights == Weights::kShares) x.push_back(fit.self_weight);
  if (declaration_.weights != Weights::kFree && x.size() > fit.parameters.size()) {
    const std::span weights = std::span(x).subspan(fit.parameters.size());
    if (std::ranges::max(weights) == 0) weights.back() = 1;
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    for (double& weight : weights) weight /= total;
  }
  return x;
}

Objective SupportFitter::objective(const Fit& fit) const {
  return {declaration_, equation_, fit.neighbours, transitions_, 2e-16 * magnitude_};
}

Fit SupportFitter::descend_from(Fit start, Effort effort) const {
  std::vector<double> values = pack(start);
  start.rms = descend(objective(start), values, effort);
  auto value = values.begin();
  for (double& parameter : start.parameters) parameter = *value++;
  if (!weighted()) return start;
  for (Neighbour& other : start.neighbours) other.weight = *value++;
  if (declaration_.weights == Weights::kShares) start.self_weight = *value;
  return start;
}

}  // namespace opinfer::kit
