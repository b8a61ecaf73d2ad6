#include "problem/problem.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "opinfer/core/error.hpp"
#include "opinfer/core/parallel.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "problem/turns.hpp"

namespace opinfer::posterior {
namespace {

double size_of_moves(const Panel& panel, Schedule schedule, double spread) {
  constexpr double kLargest = 2;  // In spreads. No outlier may set the size.
  double squares = 0;
  double count = 0;
  for (const Trajectory& trajectory : panel.trajectories) {
    std::vector<int> last(panel.size(), -1);
    for (int t = 0; t < trajectory.states.size(); ++t) {
      for (int i = 0; i < panel.size(); ++i) {
        if (is_missing(trajectory.states[t][i])) continue;
        const int before = std::exchange(last[i], t);
        if (before < 0) continue;
        const double move = (trajectory.states[t][i] - trajectory.states[before][i]) / spread;
        if (move == 0 && schedule != Schedule::kTogether) continue;
        squares += std::min(move * move, kLargest * kLargest) / (t - before);
        ++count;
      }
    }
  }
  return std::sqrt(squares / std::max(count, 1.0));
}

// Some situations of some agents: their first, middle and last answer.
std::vector<Situation> probes_of(const Panel& panel) {
  constexpr int kProbedAgents = 16;
  std::vector<Situation> probes;
  for (int i = 0; i < panel.size(); i += 1 + panel.size() / kProbedAgents) {
    std::vector<Situation> all;
    for (const Trajectory& trajectory : panel.trajectories) {
      double anchor = kMissing;
      for (int t = 0; t < trajectory.states.size(); ++t) {
        if (is_missing(trajectory.states[t][i])) continue;
        if (is_missing(anchor)) anchor = trajectory.states[t][i];
        all.push_back({i, trajectory.states[t], anchor, &trajectory, t});
      }
    }
    if (!all.empty()) probes.insert(probes.end(), {all.front(), all[all.size() / 2], all.back()});
  }
  return probes;
}

// By agent, whom it ever saw, or unless directed was seen by. Empty without a log of that.
std::vector<std::vector<int>> acquaintances_in(const Panel& panel, bool directed) {
  const auto has_log = [](const Trajectory& trajectory) { return !trajectory.exposure.empty(); };
  if (!std::ranges::all_of(panel.trajectories, has_log)) return {};
  std::vector<std::set<int>> met(panel.size());
  for (const Trajectory& trajectory : panel.trajectories) {
    for (const Exposure& exposure : trajectory.exposure) {
      for (int target = 0; target < panel.size(); ++target) {
        for (const int source : exposure[target]) {
          met[target].insert(source);
          if (!directed) met[source].insert(target);
        }
      }
    }
  }
  std::vector<std::vector<int>> lists;
  lists.reserve(met.size());
  for (const std::set<int>& others : met) lists.emplace_back(others.begin(), others.end());
  return lists;
}

// The agents who are not in `some`. Both lists rise.
std::vector<int> all_but(const std::vector<int>& some, int size) {
  std::vector<int> others;
  auto next = some.begin();
  for (int agent = 0; agent < size; ++agent) {
    if (next != some.end() && *next == agent) {
      ++next;
    } else {
      others.push_back(agent);
    }
  }
  return others;
}

}  // namespace

bool AgentRows::ever_moves() const {
  return std::ranges::any_of(change, [](double move) { return move != 0; });
}

Problem::Problem(const LearnRequest& learn_request)
    : Problem(learn_request, learn_request.seconds_left()) {}

Problem::Problem(const LearnRequest& learn_request, double seconds_at_start)
    : request(learn_request),
      schedule(schedule_of(request.data)),
      data_scale(measure_scale(request.data)),
      record(request.data, data_scale),
      move_size(size_of_moves(request.data, schedule, data_scale.spread)),
      filled(with_skips_bridged(request.data, bridge())),
      agents(size()),
      known(size(), directed()) {
  expose_pairs(request, schedule, filled);

  // The work so far and the winding up are both a few passes over the data on one thread.
  constexpr double kWindUpToSetUp = 16;
  if (seconds_at_start < kUnlimited)
    seconds_to_wind_up = kWindUpToSetUp * (seconds_at_start - request.seconds_left());
  for (const Trajectory& trajectory : request.data.trajectories) {
    for (const State& state : trajectory.states)
      any_missing_ |= std::ranges::any_of(state, is_missing);
  }
  std::vector<AgentConstraints> constraints(size());
  // Where most sources are excluded, the others make the shorter list.
  std::vector<std::optional<std::vector<int>>> allowed(size());
  parallel_for(size(), [&](int i) {
    AgentRows& rows = agents[i];
    constraints[i] = constraints_of(request, i);
    if (2 * constraints[i].excluded.size() > size())
      allowed[i] = all_but(std::exchange(constraints[i].excluded, {}), size());
    rows.rules = constraints[i].rules;
    rows.transitions = turns_of(request, schedule, i);
    for (Transition& row : rows.transitions) {
      row.before.history = &filled.trajectories[row.trajectory];
      row.before.opinions = row.before.history->states[row.step];
      rows.change.push_back(row.change() / data_scale.spread);
    }
  });
  capabilities = find_capabilities(request.rules, probes_of(filled), dimensions_of(request.data));

  const auto acquaintances = acquaintances_in(filled, directed());
  for (int i = 0; i < size(); ++i) {
    if (!acquaintances.empty()) known.close(i, acquaintances[i]);
    if (allowed[i]) known.close(i, *allowed[i]);
    for (const int other : constraints[i].excluded) known.set(other, i, EdgeStatus::kAbsent);
  }
  for (int i = 0; i < size(); ++i) {
    for (const Neighbour& other : constraints[i].required) {
      if (other.sign < 0 && !may_have_negative_edges(i)) {
        throw InputError(fmt::format(
            "the edge from '{}' to '{}' is given as negative, but no rule that '{}' may follow has "
            "negative edges; add such a rule, or drop the sign",
            request.data.agents[other.agent], request.data.agents[i], request.data.agents[i]));
      }
      known.set(other.agent, i, status_of_sign(other.sign));
    }
  }
}

bool Problem::allows_state_shocks() const {
  return is_discrete() && schedule == Schedule::kTogether && size() >= kSmallestCrowd;
}

// Below 1e-5 the Gram matrices would lose the residuals to rounding.
double Problem::least_noise() const {
  return std::clamp(std::max(data_scale.resolution, record.finest_cell()) / std::sqrt(12.0), 1e-5,
                    1.0);
}

bool Problem::may_have_negative_edges(int agent) const {
  return std::ranges::any_of(agents[agent].rules,
                             [&](int rule) { return capabilities.rules[rule].takes_negative(); });
}

bool Problem::is_filled(const Transition& transition, int other) const {
  return any_missing_ &&
         is_missing(
             request.data.trajectories[transition.trajectory].states[transition.step][other]) &&
         transition.before.present(other);
}

}  // namespace opinfer::posterior
