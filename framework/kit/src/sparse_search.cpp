#include "sparse_search.hpp"

#include <algorithm>

#include "signs.hpp"

namespace opinfer::kit {
namespace {

constexpr int kMostRounds = 30;
constexpr std::size_t kNewcomersPerRound = 24;

Fit with(Fit fit, const Neighbour& newcomer) {
  fit.neighbours.push_back(newcomer);
  return fit;
}

Fit without(Fit fit, int place) {
  fit.neighbours.erase(fit.neighbours.begin() + place);
  return fit;
}

}  // namespace

SparseSearch::SparseSearch(SupportFitter& fitter, const LearnerRequest& request, double tolerance)
    : fitter_(fitter),
      agent_(request.agent),
      tolerance_(tolerance),
      optional_(request.agent_count) {}

std::optional<Fit> SparseSearch::find(const FitRequest& request) {
  required_ = request.required;
  optional_.assign(optional_.size(), true);
  optional_[agent_] = false;
  for (const int other : request.excluded) optional_[other] = false;
  for (const Neighbour& other : required_) optional_[other.agent] = false;

  if (explains_nothing_) return {};
  Fit fit = fit_beside_required(found_);
  for (int round = 0; round < kMostRounds && !is_exact(fit); ++round) {
    Fit next = fitter_.weighted() ? grow(fit) : best_single_change(fit);
    if (!is_exact(next) && !(next.rms < 0.95 * fit.rms)) break;
    fit = std::move(next);
  }
  if (!is_exact(fit)) {
    explains_nothing_ = fitter_.weighted() && required_.empty() && request.excluded.empty();
    return {};
  }
  fit = prune(std::move(fit));
  std::ranges::sort(fit.neighbours, {}, &Neighbour::agent);
  found_ = fit.neighbours;
  return fit;
}

Fit SparseSearch::fit_beside_required(const std::vector<Neighbour>& more) {
  std::vector<Neighbour> all = required_;
  for (const Neighbour& other : more) {
    if (optional_[other.agent]) all.push_back({other.agent, other.sign});
  }
  return fit_with_signs(fitter_, std::move(all));
}

// Those who could join, with open signs; first whoever lowers the error most without a new fit.
std::vector<Neighbour> SparseSearch::newcomers(const Fit& fit) const {
  const bool signed_edges = fitter_.declaration().negative_edges != NegativeEdges::kNever;
  std::vector<std::pair<double, int>> ranked;
  for (int other = 0; other < optional_.size(); ++other) {
    if (!optional_[other] || std::ranges::count(fit.neighbours, other, &Neighbour::agent) > 0)
      continue;
    double error = fitter_.error_of(with(fit, {other, 1}));
    if (signed_edges) error = std::min(error, fitter_.error_of(with(fit, {other, -1})));
    ranked.emplace_back(error, other);
  }
  std::ranges::sort(ranked);
  std::vector<Neighbour> best(std::min(ranked.size(), kNewcomersPerRound));
  for (int k = 0; k < best.size(); ++k) best[k] = {ranked[k].second, 0};
  return best;
}

// Weights cannot fall below 0, so of many newcomers most of the wrong ones end there, and leave.
Fit SparseSearch::grow(const Fit& fit) {
  std::vector<Neighbour> more = newcomers(fit);
  if (more.empty()) return fit;
  for (const Neighbour& other : fit.neighbours) more.push_back({other.agent, 0});
  Fit grown = fit_beside_required(more);
  std::erase_if(grown.neighbours, [&](const Neighbour& other) {
    return optional_[other.agent] && other.weight == 0.0 && other.sign > 0;
  });
  return grown;
}

// Without weights a wrong neighbour cannot fade away, so add, drop or swap one at a time.
Fit SparseSearch::best_single_change(const Fit& fit) {
  Fit best = fit;
  const auto consider = [&](const Fit& changed) {
    if (is_exact(best)) return;
    Fit next = fit_beside_required(changed.neighbours);
    if (next.rms < best.rms) best = std::move(next);
  };
  const std::vector<Neighbour> outside = newcomers(fit);
  for (const Neighbour& newcomer : outside) consider(with(fit, newcomer));
  for (int j = 0; j < fit.neighbours.size(); ++j) {
    if (!optional_[fit.neighbours[j].agent]) continue;
    consider(without(fit, j));
    for (const Neighbour& newcomer : outside) consider(with(without(fit, j), newcomer));
  }
  return best;
}

// Drops every neighbour that an exact fit can do without, the lightest first.
Fit SparseSearch::prune(Fit fit) const {
  std::ranges::stable_sort(fit.neighbours, std::greater{}, &Neighbour::weight);
  for (int j = static_cast<int>(fit.neighbours.size()) - 1; j >= 0; --j) {
    if (!optional_[fit.neighbours[j].agent]) continue;
    Fit smaller = without(fit, j);
    if (!signs_suit(fitter_.declaration(), smaller.neighbours)) continue;
    smaller.rms = fitter_.error_of(smaller);
    if (!is_exact(smaller)) smaller = fitter_.refine(std::move(smaller));
    if (is_exact(smaller)) fit = std::move(smaller);
  }
  return fitter_.refine(std::move(fit));
}

}  // namespace opinfer::kit
