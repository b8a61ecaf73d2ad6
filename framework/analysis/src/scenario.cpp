#include "opinfer/analysis/scenario.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "course.hpp"
#include "opinfer/core/check.hpp"
#include "opinfer/core/error.hpp"
#include "opinfer/core/gaps.hpp"

namespace opinfer {
namespace {

void check_scenario(const Scenario& scenario, int count) {
  if (scenario.start.size() != count ||
      (!scenario.anchors.empty() && scenario.anchors.size() != count)) {
    throw InputError(fmt::format("a start of {} opinions with {} anchors does not suit {} agents",
                                 scenario.start.size(), scenario.anchors.size(), count));
  }
  const auto check_agent = [&](int agent) {
    if (agent >= 0 && agent < count) return;
    throw InputError(fmt::format("the scenario names agent {}, but there are {}", agent, count));
  };
  for (const auto& [agent, opinion] : scenario.held) check_agent(agent);
  for (const auto& [source, target] : scenario.cut) {
    check_agent(source);
    check_agent(target);
    if (source == target) throw InputError("an agent cannot be cut off from itself");
  }
}

// From the start on, each missing value becomes the last one that is known.
void carry_forward(std::vector<State>& input, int start, int agents) {
  input.resize(std::max<std::size_t>(input.size(), start + 1), State(agents, kMissing));
  State last(agents, kMissing);
  for (int t = 0; t < input.size(); ++t) {
    for (int i = 0; i < agents; ++i) {
      if (!is_missing(input[t][i])) last[i] = input[t][i];
    }
    if (t >= start) input[t] = last;
  }
}

// Where people seldom answer twice in a row, a missing last answer does not mean that they left.
// Whoever has been silent no longer than anyone was before then starts from their latest answer.
State last_opinions(const std::vector<State>& states, int last) {
  State opinions = states[last];
  const std::vector<AnswerPair> pairs = answer_pairs(states);
  if (!gaps_are_usual(pairs)) return opinions;
  const int longest = std::ranges::max(pairs, {}, &AnswerPair::steps).steps();
  for (int t = last - 1; t > last - longest; --t) {
    for (std::size_t i = 0; i < opinions.size(); ++i) {
      if (is_missing(opinions[i])) opinions[i] = states[t][i];
    }
  }
  return opinions;
}

Scenario continuation_of_topic(std::span<const Trajectory> discussion, int topic) {
  const Trajectory& asked = discussion[topic];
  int count = asked.states.size();
  while (count > 0 && all_missing(asked.states[count - 1])) --count;
  if (count == 0) {
    throw InputError(fmt::format("the trajectory '{}' has no opinion to go on from", asked.name));
  }
  Scenario scenario{.start = last_opinions(asked.states, count - 1),
                    .anchors = asked.anchors(),
                    .history = {discussion.begin(), discussion.end()},
                    .topic = topic};
  for (Trajectory& trajectory : scenario.history) trajectory.states.resize(count);
  return scenario;
}

}  // namespace

Scenario continuation_of(const Trajectory& trajectory) {
  return continuation_of_topic({&trajectory, 1}, 0);
}

Scenario continuation_of(const Panel& data, int trajectory) {
  const Trajectory& asked = data.trajectories.at(trajectory);
  const int first = trajectory - asked.topic;
  Scenario scenario = continuation_of_topic(
      std::span(data.trajectories).subspan(first, asked.topic_count), asked.topic);
  scenario.trajectory = first;
  return scenario;
}

bool lasts(Disturbance::Kind kind) {
  using enum Disturbance::Kind;
  return kind != kTrend && kind != kShock && kind != kInput;
}

analysis::Setting analysis::setting_of(const Scenario& scenario, int agents) {
  check_scenario(scenario, agents);
  Setting setting{scenario.history, {}, scenario.topic, scenario.trajectory};
  std::vector<Trajectory>& discussion = setting.discussion;
  if (discussion.empty()) discussion.push_back({.states = {scenario.start}});
  OPINFER_CHECK(scenario.topic >= 0 && scenario.topic < discussion.size());

  Stepping& stepping = setting.stepping;
  stepping.held.resize(agents);
  stepping.hidden.resize(agents);
  for (const auto& [source, target] : scenario.cut) stepping.hidden[target].push_back(source);
  for (int topic = 0; topic < discussion.size(); ++topic) {
    Trajectory& trajectory = discussion[topic];
    OPINFER_CHECK(!trajectory.states.empty() && trajectory.states.back().size() == agents &&
                  trajectory.states.size() == discussion.front().states.size());
    trajectory.topic = topic;
    trajectory.topic_count = discussion.size();
    const bool is_asked = topic == scenario.topic;
    State& anchors =
        stepping.anchors.emplace_back(is_asked ? scenario.anchors : trajectory.anchors());
    anchors.resize(agents, kMissing);
    State& start = trajectory.states.back();
    if (is_asked) start = scenario.start;
    for (const auto& [agent, opinion] : scenario.held) {
      start[agent] = anchors[agent] = opinion;
      stepping.held[agent] = true;
    }
    for (int i = 0; i < agents; ++i) {
      if (is_missing(anchors[i])) anchors[i] = start[i];
    }
    for (auto& input : trajectory.inputs) carry_forward(input, setting.start_time(), agents);
  }
  if (all_missing(discussion[scenario.topic].states.back())) {
    throw InputError("the start holds no opinion");
  }
  return setting;
}

ScenarioDynamics::ScenarioDynamics(const Model& model, const RuleSet& rules,
                                   const Scenario& scenario)
    : model_(model),
      internals_(std::make_shared<analysis::LongRunSetting>(
          model, rules, analysis::setting_of(scenario, model.size()))) {
  for (const AgentModel& agent : model.agents) rules_.push_back(find_rule(rules, agent.rule).rule);
  for (const Trajectory& trajectory : internals_->setting.discussion) {
    Trajectory& last = rest_.emplace_back(trajectory);
    last.states = {trajectory.states.back()};
    for (std::vector<State>& input : last.inputs) input = {State(input.back())};
    if (!last.exposure.empty()) last.exposure = {trajectory.exposure.back()};
  }
}

const State& ScenarioDynamics::start() const { return rest_[internals_->setting.topic].states[0]; }

const State& ScenarioDynamics::anchors() const {
  return internals_->setting.stepping.anchors[internals_->setting.topic];
}

bool ScenarioDynamics::is_free(int agent) const {
  return !is_missing(start()[agent]) && !internals_->setting.stepping.held[agent];
}

State ScenarioDynamics::step(const State& now) const {
  State seen = now;
  State next = now;
  for (int i = 0; i < model_.size(); ++i) {
    if (is_free(i)) next[i] = step(i, seen, anchors()[i]);
  }
  return next;
}

double ScenarioDynamics::step(int agent, State& now, double anchor) const {
  // At time 1 and without a history, there is neither settling nor momentum.
  const double disturbed = internals_->limit.move({agent, now, anchor, nullptr, 1});
  const std::vector<int>& unseen = internals_->setting.stepping.hidden[agent];
  State hidden(unseen.size(), kMissing);
  for (int k = 0; k < unseen.size(); ++k) std::swap(now[unseen[k]], hidden[k]);
  const double next = rules_[agent]->step(model_.agents[agent],
                                          {agent, now, anchor, &rest_[internals_->setting.topic]});
  // Backwards, since a cut may be listed twice.
  for (int k = static_cast<int>(unseen.size()) - 1; k >= 0; --k) now[unseen[k]] = hidden[k];
  return next + disturbed;
}

}  // namespace opinfer
