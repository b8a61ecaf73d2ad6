#pragma once

#include <vector>

#include "opinfer/plugin/strategy.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "problem/capabilities.hpp"
#include "problem/pair_table.hpp"
#include "problem/record.hpp"

namespace opinfer::posterior {

// Among fewer agents, a pull towards the others' mean is simply an edge from each, and a shock
// could explain any step.
inline constexpr int kSmallestCrowd = 5;

// One agent's share of the data; a row is a transition.
struct AgentRows {
  std::vector<Transition> transitions;  // Others' opinions come from Problem::filled.
  std::vector<double> change;           // In spreads.

  std::vector<int> rules;  // Those it may follow.

  int size() const { return static_cast<int>(transitions.size()); }
  bool ever_moves() const;
};

// The request in the form that every stage works on.
class Problem {
 public:
  explicit Problem(const LearnRequest& learn_request);
  Problem(const Problem&) = delete;  // The rows point into `filled`.
  Problem& operator=(const Problem&) = delete;

  int size() const { return request.data.size(); }
  bool directed() const { return request.knowledge.directed; }
  bool learns_direction() const { return !directed() && !request.knowledge.undirected; }
  bool is_discrete() const {
    return is_discrete_;
  }  // Whether the rules are for states, which have no noise.
  // Not where agents take turns, nor in a group so small that a shock could explain any step.
  bool allows_state_shocks() const;
  // In spreads: the least noise that the record can show, and one at which the data say little.
  double least_noise() const;
  double high_noise() const { return std::max(move_size / 2, least_noise()); }
  // No state lies between two others.
  Bridge bridge() const {
    return are_discrete(request.rules) ? Bridge::kHold : Bridge::kInterpolate;
  }
  bool has_missing() const { return any_missing_; }
  bool may_have_negative_edges(int agent) const;
  // Whether the opinion of `other` in this transition was filled in rather than observed.
  bool is_filled(const Transition& transition, int other) const;
  // What is left of the time budget, less what it takes to turn the search into a result.
  double spare_seconds() const { return request.seconds_left() - seconds_to_wind_up; }
  bool should_stop() const { return request.should_stop() || spare_seconds() <= 0; }

  const LearnRequest& request;
  double seconds_to_wind_up = 0;
  Schedule schedule;
  DataScale data_scale;
  Record record;
  double move_size;  // The root mean square of a move between two answers, by step and in spreads.
  // The data, with short holes in an agent's record bridged: someone who skips a round still has
  // an opinion. It serves as what others saw, never as an observed move.
  Panel filled;
  std::vector<AgentRows> agents;
  Capabilities capabilities;
  PairTable known;

 private:
  Problem(const LearnRequest& learn_request, double seconds_at_start);

  bool is_discrete_ = are_discrete(request.rules);
  bool any_missing_ = false;
};

}  // namespace opinfer::posterior
