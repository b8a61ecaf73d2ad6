#include "opinfer/plugin/strategy.hpp"

#include <algorithm>

namespace opinfer {
namespace {

// The times of an agent's first and last answer. Without any answer, `first` lies after `last`.
struct AnswerSpan {
  int first;
  int last;
};

AnswerSpan answer_span(const Trajectory& trajectory, int agent) {
  const std::vector<State>& states = trajectory.states;
  AnswerSpan span{0, static_cast<int>(states.size()) - 1};
  while (span.first <= span.last && is_missing(states[span.first][agent])) ++span.first;
  while (span.first <= span.last && is_missing(states[span.last][agent])) --span.last;
  return span;
}

}  // namespace

AgentConstraints constraints_of(const LearnRequest& request, int agent) {
  // People are there between their answers too, so two need never answer in the same wave.
  const auto were_there_together = [&](int other) {
    return std::ranges::any_of(request.data.trajectories, [&](const Trajectory& trajectory) {
      const AnswerSpan own = answer_span(trajectory, agent);
      const AnswerSpan theirs = answer_span(trajectory, other);
      return std::max(own.first, theirs.first) <= std::min(own.last, theirs.last);
    });
  };

  AgentConstraints constraints;
  const Knowledge& knowledge = request.knowledge;
  for (int other = 0; other < request.data.size(); ++other) {
    if (other == agent) continue;
    const EdgeStatus status = knowledge.edge(other, agent);
    if (is_present(status)) {
      const int sign = status == EdgeStatus::kPositive   ? 1
                       : status == EdgeStatus::kNegative ? -1
                                                         : 0;
      constraints.required.push_back({other, sign});
    } else if (status == EdgeStatus::kAbsent || !were_there_together(other)) {
      constraints.excluded.push_back(other);
    }
  }

  const auto known = request.knowledge.rules.find(agent);
  if (known != request.knowledge.rules.end()) {
    constraints.rules = {
        static_cast<int>(&find_rule(request.rules, known->second) - request.rules.data())};
  } else {
    for (int rule = 0; rule < request.rules.size(); ++rule) constraints.rules.push_back(rule);
  }
  return constraints;
}

}  // namespace opinfer
