#include "problem/timeline.hpp"

#include <algorithm>
#include <numeric>

#include "problem/mathematics.hpp"
#include "problem/quantile.hpp"

namespace opinfer::posterior {
Timeline::Timeline(const Problem& problem, const Panel& answers, bool with_gaps)
    : bridged(problem.filled),
      problem_(problem),
      with_gaps_(with_gaps),
      eccentricities_(problem.size()) {
  std::vector<bool> ever_answers(problem.size());
  for (const Trajectory& trajectory : answers.trajectories) {
    const State anchors = trajectory.anchors();
    for (int i = 0; i < anchors.size(); ++i)
      ever_answers[i] = ever_answers[i] || !is_missing(anchors[i]);
  }
  for (int k = 0; k < bridged.trajectories.size(); ++k) {
    std::vector<State>& states = bridged.trajectories[k].states;
    first_moments_.push_back(moments() + states.size());
    if (with_gaps) {
      find_gaps(answers, k, ever_answers);
      states = with_gaps_bridged(std::move(states), problem.bridge());
    }
    State anchors = bridged.trajectories[k].anchors();
    std::erase_if(anchors, is_missing);
    opening_means.push_back(as_vector(anchors).sum() / std::max<int>(anchors.size(), 1));

    for (const State& state : states) {
      const double median = median_of(state);
      double& sum = sums_.emplace_back();
      int& count = counts_.emplace_back();
      for (int i = 0; i < state.size(); ++i) {
        const bool is_there = !is_missing(state[i]);
        sum += is_there ? state[i] : 0;
        count += static_cast<int>(is_there);
        const double distance = is_there ? (state[i] - median) / problem.data_scale.spread : 0;
        eccentricities_[i].push_back(std::min(square(distance), 1e30));  // It must fit a float.
      }
    }
  }
}

void Timeline::find_gaps(const Panel& answers, int trajectory,
                         const std::vector<bool>& ever_answers) {
  const std::vector<State>& states = answers.trajectories[trajectory].states;
  // The discussion lasts from its first answer to its last.
  int start = 0;
  int end = states.size();
  while (start < end && all_missing(states[start])) ++start;
  while (start < end && all_missing(states[end - 1])) --end;
  for (int i = 0; i < ever_answers.size(); ++i) {
    for (int first = start, t = start; ever_answers[i] && t <= end; ++t) {
      if (t < end && is_missing(states[t][i])) continue;
      const Gap::Place place = first > start ? (t < end ? Gap::kBetween : Gap::kAfter)
                               : t < end     ? Gap::kBefore
                                             : Gap::kThroughout;
      if (t > first && t - first <= kLongestGap)
        gaps.push_back({i, trajectory, first, t - first, place});
      first = t + 1;
    }
  }
}

double Timeline::others_mean(int agent, int trajectory, int time, double own) const {
  const double counted = bridged.trajectories[trajectory].states[time][agent];
  const int at = moment(trajectory, time);
  const int others = counts_[at] - static_cast<int>(!is_missing(counted));
  return others > 0 ? (sums_[at] - (is_missing(counted) ? 0 : counted)) / others : own;
}

std::vector<Transition> Timeline::bridged_rows(int agent) const {
  return with_gaps_ ? transitions_of(bridged, agent) : problem_.agents[agent].transitions;
}

double Timeline::guess_in(const Gap& gap, int time) const {
  const std::vector<State>& states = bridged.trajectories[gap.trajectory].states;
  for (const int t : {time, gap.first - 1, gap.first + gap.count}) {
    if (t >= 0 && t < states.size() && !is_missing(states[t][gap.agent]))
      return states[t][gap.agent];
  }
  return opening_means[gap.trajectory];
}

}  // namespace opinfer::posterior
