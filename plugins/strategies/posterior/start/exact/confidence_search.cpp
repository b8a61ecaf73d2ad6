// Tests sets of neighbours against every step, under every bound at once. See docs/search.md,
// "Exact search".

#include <bit>
#include <cmath>

#include "start/exact/confidence_bound.hpp"
#include "start/exact/set_search.hpp"

namespace opinfer::posterior {
namespace {

// About log2(value) + 1023, read off the exponent and the first 8 bits of the mantissa.
double rough_log2(double value) {
  return static_cast<double>(std::bit_cast<std::int64_t>(value) >> 44) / 256;
}

class ConfidenceSearch {
 public:
  ConfidenceSearch(const Attempt& attempt, const GatedMean& capability)
      : attempt_(attempt),
        rows_(attempt.problem.agents[attempt.agent]),
        candidates_(attempt.candidates),
        crossing_table_(attempt.problem, capability, attempt.agent, candidates_),
        search_(attempt, candidates_,
                [this](const Links& links, const Links& parent) { return score(links, parent); }) {}

  std::optional<ExactFit> run(const std::vector<int>& start) {
    constexpr int kDeepest = 8;
    std::vector<int> places;
    places.reserve(start.size());
    for (const int source : start) {
      places.push_back(std::ranges::lower_bound(candidates_, source) - candidates_.begin());
    }
    const std::optional<Links> links = search_.find(places, attempt_.width, kDeepest);
    return links ? std::optional(conclude(*links)) : std::nullopt;
  }

 private:
  // The cost is Σ_t log2 max(|error_t| / tolerance, 1), under the best bound. With logarithms each
  // step that a set explains counts, however badly it does on the others.
  SetScore score(const Links& links, const Links& parent) {
    if (parent != parent_) parent_events_ = crossing_table_.events_of(parent_ = parent);
    crossing_table_.events_of(links, parent_, parent_events_, events_);
    const double tolerance = attempt_.tolerance();
    const double least = rough_log2(tolerance);
    const auto cost_of = [&](double error) {
      return rough_log2(std::max(std::abs(error), tolerance)) - least;
    };
    means_.reset(rows_.size());
    costs_.resize(rows_.size());
    double cost = 0;
    for (int row = 0; row < rows_.size(); ++row) cost += costs_[row] = cost_of(rows_.change[row]);
    double best = kUnlimited;
    double previous = 0;
    for (const Crossing& event : events_) {
      if (event.distance - previous > kTiedDistance) best = std::min(best, cost);
      previous = event.distance;
      const double row_cost = cost_of(rows_.change[event.row] - means_.admit(event));
      cost += row_cost - std::exchange(costs_[event.row], row_cost);
    }
    always_open_ = cost == 0;
    best = std::min(best, cost);
    return {best, best == 0};
  }

  // A member is certain if the fit needs it and no other candidate can take its place. A non-member
  // is absent if adding it spoils the fit, and traceless if the bound would always keep it out.
  ExactFit conclude(const Links& links) {
    score(links, links);
    const bool gate_closes = !always_open_;
    // A member that gains fewer bits than this may fit by luck.
    const double luck = std::log2(300.0 * (attempt_.width + 1) * candidates_.size());
    std::vector<EdgeStatus> statuses(candidates_.size(), EdgeStatus::kAbsent);
    for (const int member : search_.open()) {
      if (!has_link(links, member)) continue;
      const Links others = with_link(links, member, 0);
      statuses[member] =
          score(others, others).cost > luck ? EdgeStatus::kPositive : EdgeStatus::kUnknown;
      for (const int place : search_.open()) {
        if (!has_link(links, place) && score(with_link(others, place, 1), others).exact) {
          statuses[member] = statuses[place] = EdgeStatus::kUnknown;
        }
      }
    }

    ExactFit exact_fit;
    for (const Link link : links) exact_fit.neighbours.push_back({candidates_[link.candidate]});
    for (const int place : search_.open()) {
      if (statuses[place] == EdgeStatus::kAbsent &&
          score(with_link(links, place, 1), links).exact) {
        if (gate_closes) exact_fit.traceless.push_back(candidates_[place]);
      } else if (statuses[place] != EdgeStatus::kUnknown) {
        exact_fit.claims.push_back({candidates_[place], statuses[place]});
      }
    }
    return exact_fit;
  }

  const Attempt& attempt_;
  const AgentRows& rows_;
  const std::vector<int>& candidates_;
  CrossingTable crossing_table_;
  SetSearch search_;
  Links parent_;
  Crossings parent_events_;
  Crossings events_;
  ConfidenceMeans means_;
  std::vector<double> costs_;
  bool always_open_ = false;  // Whether the last set scored is exact under an unlimited bound.
};

}  // namespace

std::optional<ExactFit> explain_bounded_confidence(const Attempt& attempt,
                                                   const std::vector<int>& start) {
  for (const int rule : attempt.problem.agents[attempt.agent].rules) {
    const GatedMean* capability = attempt.problem.capabilities.rules[rule].bounded_confidence;
    if (capability == nullptr) continue;
    if (auto exact_fit = ConfidenceSearch(attempt, *capability).run(start)) return exact_fit;
  }
  return {};
}

}  // namespace opinfer::posterior
