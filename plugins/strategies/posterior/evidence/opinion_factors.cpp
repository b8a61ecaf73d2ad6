#include "evidence/opinion_factors.hpp"

#include <Eigen/Cholesky>

namespace opinfer::posterior {

double log_opening_density(const Setting& setting, int trajectory, double opinion) {
  if (setting.problem.is_discrete()) return -std::log(setting.coordinates.front().states().size());
  return log_student_3((opinion - setting.timeline.opening_means[trajectory]) / setting.spread());
}

OpinionFactors::Vector OpinionFactors::Fit::draw(Random& random) const {
  Vector values(mean.size());
  for (double& value : values) value = random.normal();
  factor.triangularView<Eigen::Lower>().transpose().solveInPlace(values);
  return mean + values;
}

double OpinionFactors::Fit::log_proposal(const Vector& values) const {
  LogProduct determinant;
  double sum = 0;
  for (int k = 0; k < mean.size(); ++k) {
    const int rest = mean.size() - k;
    sum += log_standard_normal(factor.col(k).tail(rest).dot(values.tail(rest) - mean.tail(rest)));
    determinant.multiply(factor(k, k));
  }
  return sum + determinant.log();
}

OpinionFactors::OpinionFactors(ChainState& state)
    : state_(state),
      per_spread_(1 / state.setting.spread()),
      listeners_(state.agents.size()),
      changed_(state.agents.size()) {
  for (const Agent& agent : state.agents) {
    variances_.push_back(state.variances(agent));
    for (const Link link : agent.links)
      listeners_[state.setting.space.agents[agent.index].candidates[link.candidate]].push_back(
          agent.index);
  }
  for (const LoadedRule& rule : state.setting.problem.request.rules) {
    depth_ = std::max(depth_, rule.info.depth);
    spans_topics_ = spans_topics_ || rule.info.topics;
  }
}

void OpinionFactors::select(int agent, int trajectory, int first, int count) {
  agent_ = agent;
  trajectory_ = trajectory;
  first_ = first;
  count_ = count;
  origin_ = state_.setting.timeline.opening_means[trajectory];
  factors_.clear();
  normaliser_ = {};

  const Trajectory& discussion = state_.opinions.trajectories[trajectory];
  const auto is_there = [&](int t) { return t >= 0 && !is_missing(discussion.states[t][agent]); };
  const int length = discussion.states.size();
  for (int t = first; t <= first + count && t < length; ++t) {
    if (is_there(t) && !is_there(t - 1))
      factors_.push_back({&state_.agents[agent], trajectory, t, nullptr});
  }
  // The agent's first opinion is its anchor, which all its later moves may hold.
  holds_anchor_ = true;
  for (int t = first - 1; t >= 0 && holds_anchor_; --t) holds_anchor_ = !is_there(t);
  const int first_topic = spans_topics_ ? trajectory - discussion.topic : trajectory;
  for (int k = first_topic; k < first_topic + (spans_topics_ ? discussion.topic_count : 1); ++k) {
    // Momentum looks back one step.
    add_moves(state_.agents[agent], k, first - 1,
              holds_anchor_ ? length : first + count + std::max(depth_, 1));
    for (const int listener : listeners_[agent])
      add_moves(state_.agents[listener], k, first, first + count + depth_);
  }
}

void OpinionFactors::add_moves(const Agent& agent, int trajectory, int first, int end) {
  const Timeline& timeline = state_.setting.timeline;
  const std::vector<State>& states = state_.opinions.trajectories[trajectory].states;
  const auto is_there = [&](int t) { return !is_missing(states[t][agent.index]); };
  int anchor = 0;
  int opening = 0;  // The step of its first move.
  for (int t = std::max(first, 0); t < end && t + 1 < states.size(); ++t) {
    if (!is_there(t) || !is_there(t + 1)) continue;
    while (!is_there(anchor)) ++anchor;
    while (!is_there(opening) || !is_there(opening + 1)) ++opening;
    Factor& factor =
        factors_.emplace_back(Factor{&agent, trajectory, t, &states[anchor][agent.index],
                                     &state_.rule_of(agent), state_.has_normal_errors(agent)});
    if (!factor.is_normal) continue;
    const int moment = timeline.moment(trajectory, t);
    factor.kind = agent.kinds[moment];
    factor.slips = state_.slip_move(agent, moment, timeline.moment(trajectory, opening));
    factor.per_deviation = 1 / std::sqrt(variances_[agent.index].of_move(
                                   factor.kind, timeline.eccentricity(agent.index, moment)));
    normaliser_.multiply(factor.per_deviation);
  }
}

RuleEvidence::Chance OpinionFactors::evaluate(const Factor& factor) const {
  const Trajectory& discussion = state_.opinions.trajectories[factor.trajectory];
  const int agent = factor.agent->index;
  const State& now = discussion.states[factor.step];
  if (factor.anchor == nullptr)
    return {log_opening_density(state_.setting, factor.trajectory, now[agent]),
            in_spreads(now[agent])};
  const Transition row{{agent, now, *factor.anchor, &discussion, factor.step},
                       discussion.states[factor.step + 1][agent],
                       factor.trajectory,
                       factor.step};
  if (!factor.is_normal) return factor.rule->chance_of(row);
  double error = row.change() * per_spread_;
  if (factor.kind < MoveKind::kRest) {
    error -= factor.rule->move(row.before);
    if (factor.agent->is_disturbed) error -= state_.term_move(*factor.agent, row);
  }
  if (factor.kind < MoveKind::kRepeat) error -= factor.slips;
  state_.work += 40;
  return {log_standard_normal(error * factor.per_deviation), error * factor.per_deviation};
}

double OpinionFactors::log_density() {
  double sum = normaliser_.log();
  surprises_.clear();
  for (const Factor& factor : factors_) {
    const auto [log_density, surprise] = evaluate(factor);
    sum += log_density;
    surprises_.push_back(surprise);
  }
  return sum;
}

OpinionFactors::Vector OpinionFactors::values() {
  Vector values(count_);
  for (int k = 0; k < count_; ++k) values[k] = in_spreads(opinion(k));
  return values;
}

void OpinionFactors::set_values(const Vector& values) {
  for (int k = 0; k < count_; ++k) opinion(k) = origin_ + values[k] / per_spread_;
}

// With the standardised errors z and their derivatives J by the run u, the law has the precision
// JᵀJ and the mean u - (JᵀJ)⁻¹ Jᵀz. Finite differences give J for any rule.
OpinionFactors::Fit OpinionFactors::fit() {
  constexpr double kNudge = 1e-4;  // In spreads: far above rounding, and seldom across a jump.
  Fit fit{log_density()};
  fitted_surprises_ = surprises_;
  fitted_values_ = values();
  slopes_.assign(factors_.size() * count_, 0);
  Eigen::Map<Eigen::MatrixXd> slopes(slopes_.data(), factors_.size(), count_);
  for (int k = 0; k < count_; ++k) {
    const int time = first_ + k;
    const double kept = std::exchange(opinion(k), opinion(k) + kNudge / per_spread_);
    for (int f = 0; f < factors_.size(); ++f) {
      const Factor& factor = factors_[f];
      const bool is_own = factor.agent->index == agent_;
      const bool depends =
          is_own ? (holds_anchor_ && k == 0) ||
                       (factor.step >= time - 1 && factor.step <= time + std::max(depth_, 1))
                 : factor.step >= time && factor.step <= time + depth_;
      if (depends) slopes(f, k) = (evaluate(factor).surprise - surprises_[f]) / kNudge;
    }
    opinion(k) = kept;
  }
  fit.factor.resize(count_, count_);
  Vector gradient(count_);
  for (int k = 0; k < count_; ++k) {
    gradient[k] = slopes.col(k).dot(as_vector(surprises_));
    for (int l = k; l < count_; ++l) fit.factor(l, k) = slopes.col(l).dot(slopes.col(k));
  }
  const Eigen::LLT<Eigen::Ref<Eigen::MatrixXd>> cholesky(fit.factor);
  cholesky.solveInPlace(gradient);
  fit.mean = fitted_values_ - gradient;
  if (cholesky.info() != Eigen::Success) fit.mean[0] = kMissing;
  state_.work += 400 + count_ * (100 + factors_.size() * count_ / 4.0);
  return fit;
}

OpinionFactors::Fit OpinionFactors::refit(const Fit& last) {
  constexpr double kRounding = 1e-5;  // In standard deviations of the noise.
  Fit same = last;
  same.log_density = log_density();
  const Eigen::Map<Eigen::MatrixXd> slopes(slopes_.data(), factors_.size(), count_);
  const Vector step = values() - fitted_values_;
  for (int f = 0; f < factors_.size(); ++f) {
    if (!(std::abs(fitted_surprises_[f] + slopes.row(f).dot(step) - surprises_[f]) < kRounding))
      return fit();
  }
  return same;
}

void OpinionFactors::finish() {
  std::vector<bool> outdated = changed_;
  for (Agent& agent : state_.agents) {
    if (!changed_[agent.index]) continue;
    state_.set_rows(agent);
    state_.opinions_have_moved = true;
    state_.outdate_evidence();
    for (const int listener : listeners_[agent.index]) outdated[listener] = true;
  }
  for (Agent& agent : state_.agents) {
    if (outdated[agent.index]) state_.set_drawn_moves(agent);
  }
}

}  // namespace opinfer::posterior
