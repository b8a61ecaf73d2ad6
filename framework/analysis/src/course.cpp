#include "course.hpp"

#include <algorithm>
#include <cmath>

#include "extent.hpp"

namespace opinfer::analysis {
namespace {

Dynamics rules_alone(const Model& model, const RuleSet& rules) {
  // Only a whole Dynamics checks the disturbances.
  if (!model.disturbances.empty()) static_cast<void>(Dynamics(model, rules));
  return {{model.names, model.agents, {}, model.schedule}, rules};
}

}  // namespace

SplitModel::SplitModel(const Model& model, const RuleSet& rule_set)
    : terms(model.disturbances), rules(rules_alone(model, rule_set)) {}

int SplitModel::depth() const {
  const bool has_momentum =
      std::ranges::count(terms, Disturbance::Kind::kMomentum, &Disturbance::kind) > 0;
  return std::max(rules.depth(), has_momentum ? 1 : 0);
}

void SplitModel::advance(std::span<Trajectory> discussion, const Stepping& stepping,
                         std::span<const Unseen> unseen,
                         std::span<const double> process_noise) const {
  const int time = static_cast<int>(discussion.front().states.size()) - 1;
  rules.advance(discussion, stepping);
  if (rules.is_discrete() || (terms.empty() && process_noise.empty())) return;

  const bool by_turns = stepping.random != nullptr && rules.model().schedule != Schedule::kTogether;
  for (Trajectory& trajectory : discussion) {
    const State& now = trajectory.states[time];
    State& next = trajectory.states.back();
    const State moves =
        unseen[trajectory.topic].moves(trajectory, time, stepping.anchors[trajectory.topic]);
    for (int i = 0; i < now.size(); ++i) {
      const bool is_held = !stepping.held.empty() && stepping.held[i];
      if (is_missing(now[i]) || is_held || (by_turns && next[i] == now[i])) continue;
      next[i] += moves[i];
      if (!process_noise.empty() && process_noise[i] > 0) {
        next[i] += process_noise[i] * stepping.random->normal();
      }
    }
  }
}

std::vector<double> process_noise_by_agent(const Estimate& estimate) {
  std::vector<double> noise(estimate.model.size(), estimate.noise.value_or(Noise{}).process);
  double squares = 0;
  int known = 0;
  for (const AgentBelief& belief : estimate.agents) {
    squares += std::pow(belief.noise.value_or(0), 2);
    known += belief.noise ? 1 : 0;
  }
  if (squares == 0) return noise;
  const double share = estimate.noise ? estimate.noise->process / std::sqrt(squares / known) : 1;
  for (int i = 0; i < noise.size(); ++i) {
    if (const auto& own = estimate.agents[i].noise) noise[i] = share * *own;
  }
  return noise;
}

int Setting::last_input_time() const {
  std::size_t times = 0;
  for (const Trajectory& one : discussion) {
    for (const std::vector<State>& input : one.inputs) times = std::max(times, input.size());
  }
  return std::max(static_cast<int>(times) - 1, start_time());
}

Course::Course(const SplitModel& split_model, const Setting& setting, int depth, Random* random)
    : model(&split_model), time(setting.start_time()) {
  for (const Trajectory& trajectory : setting.discussion) {
    std::vector<State>& states = recent.emplace_back();
    for (int t = time - depth; t <= time; ++t) states.push_back(trajectory.states[std::max(t, 0)]);
    unseen.emplace_back(model->terms, trajectory)
        .resume(setting.trajectory < 0 ? -1 : setting.trajectory + trajectory.topic, time,
                setting.stepping.anchors[trajectory.topic], random);
  }
}

double distance_between(const Course& one, const Course& other) {
  double largest = 0;
  for (int topic = 0; topic < one.recent.size(); ++topic) {
    for (int k = 0; k < one.recent[topic].size(); ++k) {
      largest = std::max(largest, largest_difference(one.recent[topic][k], other.recent[topic][k]));
    }
  }
  return largest;
}

Stage::Stage(const Setting& setting, int last_time)
    : discussion_(setting.discussion), stepping_(setting.stepping), last_time_(last_time) {}

void Stage::advance(Course& course, Random* random, std::span<const double> process_noise) {
  for (Trajectory& trajectory : discussion_) {
    const std::vector<State>& recent = course.recent[trajectory.topic];
    const int count = std::min<int>(recent.size(), course.time + 1);
    trajectory.states.resize(course.time + 1, recent.front());
    std::copy(recent.end() - count, recent.end(), trajectory.states.end() - count);
    for (std::vector<State>& input : trajectory.inputs) {
      while (input.size() < course.time + 2) input.push_back(input.back());
    }
  }
  stepping_.random = random;
  course.model->advance(discussion_, stepping_, course.unseen, process_noise);
  for (Trajectory& trajectory : discussion_) {
    std::vector<State>& recent = course.recent[trajectory.topic];
    recent.erase(recent.begin());
    recent.push_back(std::move(trajectory.states.back()));
    trajectory.states.pop_back();
    course.unseen[trajectory.topic].advance(random);
  }
  course.time = std::min(course.time + 1, last_time_);
}

LongRunSetting::LongRunSetting(const Model& whole, const RuleSet& rules, Setting ready)
    : model(whole, rules), setting(std::move(ready)) {
  std::erase_if(model.terms, [](const Disturbance& term) { return !lasts(term.kind); });
  limit = start().unseen[setting.topic];
  limit.go_to_limit();
}

int LongRunSetting::steady_time() const { return setting.last_input_time() + model.depth() + 1; }

}  // namespace opinfer::analysis
