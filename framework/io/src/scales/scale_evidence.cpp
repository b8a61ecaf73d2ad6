#include "scale_evidence.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>

#include "opinfer/core/gaps.hpp"
#include "sparse_fit.hpp"
#include "spread.hpp"

namespace opinfer::io {
namespace {

// A few thousand answers settle the scale, and so the cost does not grow with the data.
constexpr int kSampledAnswers = 3000;
constexpr int kMostAnswersOfAgent = 200;
constexpr double kErrorFreedom = 4;  // The usual degrees of freedom of a robust regression.

// log dy/dv
double log_slope(const Trajectory& scaled, double value) {
  const auto& [kind, bounds] = scaled.transform;
  double slope = 1 / scaled.scale;
  if (kind != Transform::Kind::kIdentity) slope /= value - bounds.low;
  if (kind == Transform::Kind::kLogit) slope *= (bounds.high - bounds.low) / (bounds.high - value);
  return std::log(slope);
}

// Each other agent's distance from this one, and before them that of their mean. Whoever is absent
// exerts no pull.
std::vector<double> pulls_on(const State& now, int agent) {
  std::vector<double> pulls = {0};
  for (const double opinion : now) pulls.push_back(is_missing(opinion) ? 0 : opinion - now[agent]);
  pulls[0] = std::accumulate(pulls.begin(), pulls.end(), 0.0) /
             (now.size() - std::ranges::count_if(now, is_missing));
  return pulls;
}

// The square of the likeliest scale of Student's law, by expectation maximisation.
double student_scale_squared(const std::vector<double>& squares) {
  constexpr int kRounds = 10;
  constexpr double kLeast = std::numeric_limits<double>::min();
  double estimate = std::max(median_of(squares), kLeast);
  for (int round = 0; round < kRounds; ++round) {
    double sum = 0;
    for (const double square : squares) {
      sum += square * (kErrorFreedom + 1) / (kErrorFreedom + square / estimate);
    }
    estimate = std::max(sum / squares.size(), kLeast);
  }
  return estimate;
}

int sampling_stride(const std::vector<Panel>& panels) {
  std::size_t answers = 0;
  for (const Panel& panel : panels) {
    std::size_t times = 0;
    for (const Trajectory& trajectory : panel.trajectories) times += trajectory.states.size();
    answers += panel.agents.size() * std::min<std::size_t>(times, kMostAnswersOfAgent);
  }
  return static_cast<int>(std::max<std::size_t>(answers / kSampledAnswers, 1));
}

}  // namespace

ScaleEvidence::ScaleEvidence(const std::vector<Panel>& panels, const Scale& scale) {
  const int stride = sampling_stride(panels);
  int agent = 0;  // It runs on from one panel into the next.
  for (const Panel& values : panels) {
    if (agent < values.size()) {
      const Panel opinions = with_gaps_bridged(scale_panel(values, scale), Bridge::kHold);
      for (; agent < values.size(); agent += stride) add_agent(values, opinions, agent);
    }
    agent -= values.size();
  }
  add_error_densities();
}

void ScaleEvidence::add_agent(const Panel& values, const Panel& opinions, int agent) {
  std::vector<std::vector<double>> features(values.size() + 3);
  std::vector<double> moves;
  std::vector<Answer> moved;
  for (int k = 0; k < values.trajectories.size() && moves.size() < kMostAnswersOfAgent; ++k) {
    const std::vector<State>& given = values.trajectories[k].states;
    const Trajectory& scaled = opinions.trajectories[k];
    const int course = courses_++;
    std::vector<double> past;
    for (int t = 0, last = 0; t < given.size() && moves.size() < kMostAnswersOfAgent; ++t) {
      const double value = given[t][agent];
      if (is_missing(value)) continue;
      const double opinion = scaled.states[t][agent];
      if (past.empty()) {
        const double error = opinion - median_of(observed_in({&scaled.states[t], 1}));
        answers_.push_back({course, 0, error, log_slope(scaled, value)});
      } else if (value != given[last][agent] && t - last - 1 <= kLongestGap) {
        // An answer that is merely repeated is as likely on one scale as on another.
        std::vector<double> pulls = pulls_on(scaled.states[last], agent);
        pulls.push_back(past.front() - past.back());
        pulls.push_back(std::accumulate(past.begin(), past.end(), 0.0) / past.size() - past.back());
        for (std::size_t j = 0; j < pulls.size(); ++j) features[j].push_back(pulls[j]);
        moves.push_back(opinion - past.back());
        moved.push_back(
            {course, static_cast<int>(std::bit_width(past.size())), 0, log_slope(scaled, value)});
      }
      past.push_back(opinion);
      last = t;
    }
  }
  constexpr double kExactError = 1e-8;  // As a share of the move: half the digits of a double.
  const std::vector<double> errors = sparse_fit_errors(std::move(features), moves);
  for (std::size_t row = 0; row < moves.size(); ++row) {
    answers_.emplace_back(moved[row]).error = errors[row];
    ++moves_;
    if (std::abs(errors[row]) < kExactError * std::abs(moves[row])) ++exact_moves_;
  }
}

// Moves shrink as a discussion goes on, so each stage has errors of its own size.
void ScaleEvidence::add_error_densities() {
  std::map<int, std::vector<double>> squares;
  for (const Answer& answer : answers_) squares[answer.stage].push_back(std::pow(answer.error, 2));
  std::map<int, double> sizes;
  for (const auto& [stage, own] : squares) sizes[stage] = student_scale_squared(own);
  for (Answer& answer : answers_) {
    const double size = sizes[answer.stage];
    const double surprise = std::log1p(std::pow(answer.error, 2) / size / kErrorFreedom);
    answer.log_density -= (std::log(size) + (kErrorFreedom + 1) * surprise) / 2;
  }
}

// Only the agents who average plainly, and over few others, are fitted exactly.
bool ScaleEvidence::is_exact() const { return exact_moves_ > 0.1 * moves_; }

// The plain model is wrong on every scale, so its likelihood ratio is not taken at face value. It
// must clear the prior odds by two of its standard errors (Vuong, 1989).
bool ScaleEvidence::Gain::is_clear() const {
  constexpr double kPriorOdds = 20;
  return total - 2 * standard_error > std::log(kPriorOdds);
}

// Each answer's part is censored (Huber, 1965), and each course counts as one independent draw.
ScaleEvidence::Gain ScaleEvidence::gain_over(const ScaleEvidence& rival,
                                             bool with_first_answers) const {
  constexpr double kMostFromOneAnswer = 3;  // So that no single answer outweighs the prior odds.
  std::map<int, double> gains;
  for (std::size_t k = 0; k < answers_.size(); ++k) {
    if (answers_[k].stage == 0 && !with_first_answers) continue;
    gains[answers_[k].course] += std::clamp(answers_[k].log_density - rival.answers_[k].log_density,
                                            -kMostFromOneAnswer, kMostFromOneAnswer);
  }
  if (gains.size() < 2) return {};
  double total = 0;
  for (const auto& [course, gain] : gains) total += gain;
  double squares = 0;
  for (const auto& [course, gain] : gains) squares += std::pow(gain - total / gains.size(), 2);
  return {total, std::sqrt(squares * gains.size() / (gains.size() - 1))};
}

}  // namespace opinfer::io
