#include "discussions.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "opinfer/core/gaps.hpp"
#include "replication.hpp"

namespace opinfer::study {

const std::string& condition_of(const Trajectory& trajectory) {
  static const std::string all = "all";
  return trajectory.condition.empty() ? all : trajectory.condition;
}

// Welford's update.
Moments& Moments::add(const State& values) {
  for (const double value : values) {
    if (is_missing(value)) continue;
    const double gap = value - mean;
    mean += gap / ++count;
    squares += gap * (value - mean);
  }
  return *this;
}

double Discussion::move(int agent, int time) const {
  for (int next = time + 1; next <= std::min(time + longest_move, steps()); ++next) {
    const double after = answers.states[next][agent];
    if (!is_missing(after)) return after - answers.states[time][agent];
  }
  return kMissing;
}

State Discussion::seen_means(const State& now, int time) const {
  double sum = 0;
  int count = 0;
  const auto add = [&](double opinion) {
    if (is_missing(opinion)) return;
    sum += opinion;
    ++count;
  };
  State means(now.size(), kMissing);
  if (answers.exposure.empty()) {
    std::ranges::for_each(now, add);
    for (int i = 0; i < size() && count > 1; ++i) means[i] = (sum - now[i]) / (count - 1);
    return means;
  }
  const Exposure& seen = answers.exposure[std::min<int>(time, answers.exposure.size() - 1)];
  for (int i = 0; i < size(); ++i) {
    sum = count = 0;
    for (const int j : seen[i]) add(j == i ? kMissing : now[j]);
    if (count > 0) means[i] = sum / count;
  }
  return means;
}

Eigen::VectorXd Discussion::inputs(int agent, int time) const {
  const Situation now{agent, answers.states[time], 0, &answers, time};
  Eigen::VectorXd values(2 * answers.inputs.size());
  for (int k = 0; k < values.size(); ++k) values[k] = now.input(k / 2, k % 2);
  return values;
}

std::vector<Discussion> discussions_of(const Study& study, Scaling scaling, bool same_questions) {
  std::vector<Discussion> discussions;
  std::map<std::pair<std::string, std::string>, int> questions;  // By name and topic.
  std::vector<State> first_answers;                              // By question.
  for (const StudyGroup& group : study.groups) {
    // There is no mean of red and blue.
    if (!group.panel.answers.ordered) continue;
    // Groups share a transform, on which people average, but each has units of its own.
    Panel transformed = group.panel;
    for (Trajectory& trajectory : transformed.trajectories) trajectory.transform = {};
    for (Trajectory& trajectory : unscale_panel(std::move(transformed), scaling).trajectories) {
      if (trajectory.states.size() < 2 || Moments().add(trajectory.states[0]).count == 0) continue;
      const std::vector<std::string>& topics = group.panel.topics;
      const std::pair key(trajectory.name, topics.empty() ? "" : topics[trajectory.topic]);
      const int fresh = static_cast<int>(first_answers.size());
      const int question = same_questions ? questions.emplace(key, fresh).first->second : fresh;
      if (question == fresh) first_answers.emplace_back();
      std::ranges::copy(trajectory.states[0], std::back_inserter(first_answers[question]));
      discussions.push_back(
          {group.name, condition_of(trajectory), question, std::move(trajectory)});
    }
  }
  std::vector<Units> units(first_answers.size());
  for (int q = 0; q < units.size(); ++q) units[q] = units_for(first_answers[q], Scaling::kRobust);
  std::vector<AnswerPair> pairs;
  for (const Discussion& discussion : discussions) {
    std::ranges::copy(answer_pairs(discussion.answers.states), std::back_inserter(pairs));
  }
  const int longest_move = gaps_are_usual(pairs) ? kLongestGap + 1 : 1;
  for (Discussion& discussion : discussions) {
    discussion.longest_move = longest_move;
    for (State& state : discussion.answers.states) {
      state = units[discussion.question].to_model(std::move(state));
    }
  }
  return discussions;
}

std::vector<Discussions> by_question(const Discussions& discussions) {
  std::map<int, Discussions> of_question;
  for (const Discussion* one : discussions) of_question[one->question].push_back(one);
  std::vector<Discussions> blocks;
  blocks.reserve(of_question.size());
  for (auto& [question, block] : of_question) blocks.push_back(std::move(block));
  return blocks;
}

// Among N people put into K groups by lot, (N - 1) times the share of the variance that lies
// between the groups is about chi-squared with K - 1 degrees of freedom. People who answer several
// questions make the blocks' sum somewhat wider than that, so the threshold is strict.
bool first_answers_differ(const std::vector<Discussions>& blocks) {
  constexpr double kThreshold = 1e-4;
  double statistic = 0;
  double degrees_of_freedom = 0;
  for (const Discussions& block : blocks) {
    Moments all;
    double within = 0;
    for (const Discussion* one : block) {
      all.add(one->answers.states[0]);
      within += Moments().add(one->answers.states[0]).squares;
    }
    if (all.squares <= 0) continue;
    statistic += (all.count - 1) * std::max(1 - within / all.squares, 0.0);
    degrees_of_freedom += block.size() - 1.0;
  }
  return degrees_of_freedom > 0 && chi_squared_tail(statistic, degrees_of_freedom) < kThreshold;
}

std::vector<double> spread_within(const std::vector<Discussions>& blocks) {
  std::vector<double> spread;
  for (int time = 0;; ++time) {
    double squares = 0;
    double degrees_of_freedom = 0;
    bool reached = false;
    for (const Discussions& block : blocks) {
      Moments all;
      for (const Discussion* one : block) {
        if (time > one->steps()) continue;
        reached = true;
        all.add(one->answers.states[time]);
      }
      squares += all.squares;
      degrees_of_freedom += std::max(all.count - 1, 0.0);
    }
    if (!reached) return spread;
    spread.push_back(degrees_of_freedom > 0 ? std::sqrt(squares / degrees_of_freedom) : kMissing);
  }
}

}  // namespace opinfer::study
