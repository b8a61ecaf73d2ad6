#include "start/exact/confidence_bound.hpp"

#include <algorithm>
#include <cmath>

namespace opinfer::posterior {

CrossingTable::CrossingTable(const Problem& problem, const GatedMean& capability, int agent,
                             const std::vector<int>& candidates)
    : by_candidate_(candidates.size()) {
  const AgentRows& rows = problem.agents[agent];
  const double per_spread = 1 / problem.data_scale.spread;
  for (int candidate = 0; candidate < candidates.size(); ++candidate) {
    Crossings& events = by_candidate_[candidate];
    events.reserve(rows.size());
    const int other = candidates[candidate];
    // Backwards, since distances mostly shrink with time and the sort is then nearly done.
    for (int row = rows.size() - 1; row >= 0; --row) {
      const Situation& now = rows.transitions[row].before;
      if (!now.present(other)) continue;
      const double distance = capability.distance(now, other) * per_spread;
      events.push_back({distance, now.gap(other) * per_spread, row, candidate});
    }
    std::ranges::sort(events, {}, &Crossing::distance);
  }
}

void CrossingTable::events_of(const Links& links, const Links& known_links, const Crossings& known,
                              Crossings& events) const {
  const auto holds = [](const Links& set, int candidate) {
    return std::ranges::binary_search(set, candidate, {}, &Link::candidate);
  };
  events = known;
  for (const Link link : known_links) {
    if (holds(links, link.candidate)) continue;
    // Without a branch on each event, which the processor could not foresee.
    Crossing* kept = events.data();
    for (const Crossing& event : events) {
      const bool stays = event.candidate != link.candidate;
      *kept = event;
      kept += static_cast<int>(stays);
    }
    events.resize(kept - events.data());
  }
  for (const Link link : links) {
    if (holds(known_links, link.candidate)) continue;
    // Merged from the back, which needs no second buffer.
    const Crossings& added = by_candidate_[link.candidate];
    int old_left = events.size();
    events.resize(events.size() + added.size());
    for (int added_left = added.size(); added_left > 0; --added_left) {
      const Crossing& next = added[added_left - 1];
      for (; old_left > 0 && events[old_left - 1].distance > next.distance; --old_left) {
        events[old_left + added_left - 1] = events[old_left - 1];
      }
      events[old_left + added_left - 1] = next;
    }
  }
}

Crossings CrossingTable::events_of(const Links& links) const {
  Crossings events;
  events_of(links, {}, {}, events);
  return events;
}

double best_bound(const Problem& problem, const GatedMean& capability, int agent,
                  const std::vector<int>& neighbours) {
  Links all;
  for (int k = 0; k < neighbours.size(); ++k) all.push_back({k});
  const Crossings events = CrossingTable(problem, capability, agent, neighbours).events_of(all);
  const std::vector<double>& moves = problem.agents[agent].change;
  std::vector<double> errors = moves;
  ConfidenceMeans means;
  means.reset(moves.size());
  double squares = 0;  // Less those without any neighbour.
  std::pair best{kUnlimited, 1.0};
  double below = 0;
  for (const Crossing& event : events) {
    if (event.distance - below > kTiedDistance)
      best = std::min(best, {squares, (below + event.distance) / 2});
    const double before = std::exchange(errors[event.row], moves[event.row] - means.admit(event));
    squares += errors[event.row] * errors[event.row] - before * before;
    below = event.distance;
  }
  return std::min(best, {squares, below + 1}).second;
}

}  // namespace opinfer::posterior
