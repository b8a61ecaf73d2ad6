#include "sampler/noise_model.hpp"

#include <algorithm>
#include <numbers>

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

constexpr std::array<double, 3> kVarianceOfKind{1, 9, 200};
constexpr std::array<double, 3> kPriorCountOfKind{20, 1.5, 0.15};

double logistic(double logit) { return 1 / (1 + std::exp(-logit)); }

// Student's t with 3 degrees of freedom, so that one ill-explained agent can go its own way.
double log_level_prior(double offset, double log_disparity) {
  return -2 * std::log1p(square(offset * std::exp(-log_disparity)) / 3) - log_disparity;
}

// How often an answer differs from the one before: a rate for each step, times one for each agent.
class ChangeRates {
 public:
  explicit ChangeRates(const Problem& problem) {
    constexpr double kPooledChanges = 3;  // The group counts as this many of the agent's own.
    std::vector<double> answers;
    for (const AgentRows& rows : problem.agents) {
      for (const Transition& row : rows.transitions) {
        answers.resize(std::max<std::size_t>(answers.size(), row.step + 1), 2);
        by_step_.resize(answers.size(), 1);
        ++answers[row.step];
        by_step_[row.step] += static_cast<double>(row.change() != 0);
      }
    }
    as_vector(by_step_).array() /= as_vector(answers).array();
    for (const AgentRows& rows : problem.agents) {
      double changes = kPooledChanges;
      double expected = changes;
      for (const Transition& row : rows.transitions) {
        changes += static_cast<double>(row.change() != 0);
        expected += by_step_[row.step];
      }
      by_agent_.push_back(changes / expected);
    }
  }

  double rate(int agent, int step) const { return by_agent_[agent] * by_step_[step]; }

 private:
  std::vector<double> by_step_;
  std::vector<double> by_agent_;
};

// An opinion that hardly moves is rounded the same way again. For Laplace moves of d cells on
// average, which is also how often the answer changes, the two errors have the correlation
//
//   Σ_k 6 / (π² k²) / (1 + (2π k d)²) = 1 - 6 d coth(1 / 2d) + 12 d²,
//
// by the Fourier series of the sawtooth (Sripad and Snyder, 1977).
double rounding_persistence(double d) { return 1 - 6 * d / std::tanh(0.5 / d) + 12 * d * d; }

}  // namespace

NoiseModel::NoiseModel(const Problem& problem, const NoiseStart& start)
    : problem_(problem),
      agents_(problem.size()),
      lowest_level_(start.lowest_level),
      log_centre_("noise.log_level", std::log(0.05), 6),
      log_disparity_("noise.log_disparity", std::log(0.15), 1, {std::log(0.03), std::log(2.0)}),
      observation_logit_("noise.observation_logit", 0, 3),
      log_eccentricity_gain_("noise.log_eccentricity_gain", -3, 2.5),
      kind_shares_{1, 0, 0},
      nudged_(problem.filled) {
  const ChangeRates changes(problem);
  log_centre_.value = std::log(start.mostly_exact ? lowest_level_ : start.level);
  for (int i = 0; i < problem.size(); ++i) {
    Agent& agent = agents_[i];
    const std::vector<Transition>& rows = problem.agents[i].transitions;
    agent.exact = start.exact[i];
    agent.log_level = std::log(floor_of(agent, start.level));
    agent.rows.resize(rows.size());
    agent.noise.resize(rows.size());
    for (int row = 0; row < rows.size(); ++row) {
      RowNoise& noise = agent.noise[row];
      noise.opens = row == 0 || rows[row].trajectory != rows[row - 1].trajectory;
      noise.follows = !noise.opens && rows[row].step == rows[row - 1].step + 1;
      const Trajectory& trajectory = problem.filled.trajectories[rows[row].trajectory];
      agent.rows[row].before = problem.record.answer(trajectory, rows[row].before.own());
      agent.rows[row].after = problem.record.answer(trajectory, rows[row].after);
      agent.rows[row].persistence = rounding_persistence(changes.rate(i, rows[row].step));
      if (agent.rows[row].after.end != 0 && !agent.exact) agent.overshoots.resize(rows.size());
    }
    agent.whitening.set(agent.noise);
  }
}

void NoiseModel::list_learned(std::vector<Learned*>& list) {
  list.insert(list.end(),
              {&log_centre_, &log_disparity_, &observation_logit_, &log_eccentricity_gain_});
}

double NoiseModel::level(int agent) const { return std::exp(agents_[agent].log_level); }
double NoiseModel::typical_level() const { return std::exp(log_centre_.value); }

double NoiseModel::observation_share() const {
  const double rounding = std::min(square(problem_.record.least_error() / typical_level()), 1.0);
  return std::lerp(observation_share_, 1.0, rounding);
}

double NoiseModel::response_rate(int agent) const {
  const Agent& noise = agents_[agent];
  return noise.rows.empty() ? 1 : static_cast<double>(noise.used_rows) / noise.rows.size();
}

double NoiseModel::own_sensitivity(int agent) const {
  return agents_[agent].noise.empty() ? 1 : agents_[agent].noise.back().own;
}

double NoiseModel::log_normaliser() const {
  double sum = 0;
  for (const Agent& agent : agents_) {
    sum -= agent.used_rows * agent.log_level + agent.whitening.log_determinant() / 2;
  }
  return sum;
}

void NoiseModel::update(std::vector<Explanation>& explanations,
                        const std::vector<Variant>& variants,
                        const std::vector<double>& sensitivities, double floor, Random& random) {
  for (int i = 0; i < problem_.size(); ++i) {
    const int rule = variants[explanations[i].variant].rule;
    if (rule != problem_.capabilities.stand_in) {
      measure_sensitivities(i, *problem_.request.rules[rule].rule, explanations[i].model);
    }
    for (int row = 0; row < agents_[i].rows.size(); ++row)
      agents_[i].noise[row].own = agents_[i].rows[row].own + sensitivities[i];
  }
  draw_row_kinds(explanations, floor, random);
  draw_overshoots(explanations, random);
  draw_shape(explanations, random);
  draw_levels(floor, random);
}

void NoiseModel::measure_sensitivities(int agent, const Rule& rule, const AgentModel& model) {
  const AgentRows& rows = problem_.agents[agent];
  std::vector<Situation> situations;
  std::vector<State*> opinions;
  situations.reserve(rows.size());
  opinions.reserve(rows.size());
  for (const Transition& row : rows.transitions) {
    opinions.push_back(&nudged_.trajectories[row.trajectory].states[row.step]);
    situations.emplace_back(row.before).opinions = *opinions.back();
  }
  sensitivities_.measure(rule, model, situations, opinions, problem_.data_scale.spread);
  for (int row = 0; row < rows.size(); ++row) {
    const Transition& transition = rows.transitions[row];
    agents_[agent].noise[row].anchor = sensitivities_.anchor[row];
    Row& state = agents_[agent].rows[row];
    state.own = sensitivities_.own[row];
    state.neighbours = state.filled = 0;
    for (int k = 0; k < model.neighbours.size(); ++k) {
      const int other = model.neighbours[k].agent;
      state.neighbours += square(sensitivities_.neighbours(row, k));
      if (!problem_.is_filled(transition, other)) continue;
      // A bridged opinion is off by a fraction of the move that was bridged.
      const State& next =
          problem_.filled.trajectories[transition.trajectory].states[transition.step + 1];
      const double move =
          (next[other] - transition.before.opinions[other]) / problem_.data_scale.spread;
      state.filled += square(sensitivities_.neighbours(row, k) * move / 2);
    }
  }
}

// In units of the agent's level squared. Rounding takes its known part of that, and the rest is
// divided between the process and the record.
void NoiseModel::set_ordinary_variances(int agent) {
  constexpr double kLeastFree = 0.02;
  const double per_level = 1 / square(level(agent));
  const double rounding = square(problem_.record.least_error()) * per_level;
  const double free = std::max(1 - rounding, kLeastFree);
  const double observation = free * observation_share_;
  for (int row = 0; row < agents_[agent].rows.size(); ++row) {
    const Row& state = agents_[agent].rows[row];
    const double growth = (1 + eccentricity_gain_ * problem_.agents[agent].eccentricity[row]) /
                          (1 + eccentricity_gain_ / 2);
    RowNoise& noise = agents_[agent].noise[row];
    noise.fresh_variance = (free - observation) * growth +
                           (observation + rounding) * state.neighbours + state.filled * per_level;
    noise.error_before = observation + square(state.before.cell) / 12 * per_level;
    noise.error_after = observation + square(state.after.cell) / 12 * per_level;
    noise.persistence = state.persistence * rounding / (observation + rounding);
  }
}

// An answer at an end says only that the opinion came that far (Tobin, 1958). So the error is drawn
// from its law beyond that end's cell, and what exceeds the answer is added to the move.
void NoiseModel::draw_overshoots(std::vector<Explanation>& explanations, Random& random) {
  for (int i = 0; i < problem_.size(); ++i) {
    Agent& agent = agents_[i];
    for (int row = 0; row < agent.overshoots.size(); ++row) {
      const Row& state = agent.rows[row];
      if (state.after.end == 0) continue;
      double& error = explanations[i].errors[row];
      error -= agent.overshoots[row];
      const double widening = kVarianceOfKind[state.kind == kUnresponsive ? kOrdinary : state.kind];
      const double deviation = level(i) * std::sqrt(widening * agent.noise[row].fresh_variance);
      const double margin = state.after.cell / 2;
      const double beyond =
          draw_positive_normal(margin - state.after.end * error, deviation, random);
      agent.overshoots[row] = state.after.end * std::max(beyond - 2 * margin, 0.0);
      error += agent.overshoots[row];
    }
  }
}

void NoiseModel::draw_row_kinds(const std::vector<Explanation>& explanations, double floor,
                                Random& random) {
  std::array<double, 3> counts = kPriorCountOfKind;
  double all_rows = 1;
  double all_unresponsive = 0.1;
  for (const Agent& agent : agents_) {
    all_rows += agent.rows.size();
    all_unresponsive += std::ranges::count(agent.rows, kUnresponsive, &Row::kind);
  }
  for (int i = 0; i < problem_.size(); ++i) {
    Agent& agent = agents_[i];
    constexpr double kPooledRows = 3;  // The group's rate counts as this many of the agent's rows.
    const double idle = (std::ranges::count(agent.rows, kUnresponsive, &Row::kind) +
                         kPooledRows * all_unresponsive / all_rows) /
                        (agent.rows.size() + kPooledRows);
    const double level_squared = square(level(i));
    set_ordinary_variances(i);
    agent.used_rows = 0;
    for (int row = 0; row < agent.rows.size(); ++row) {
      const double variance = level_squared * agent.noise[row].variance();
      // A response that rounds to no change at all fell into a cell this wide.
      const double cell = std::max(
          {problem_.data_scale.resolution, agent.rows[row].after.cell, 3 * floor_of(agent, floor)});
      const double surprise = square(explanations[i].errors[row]) / variance;
      std::array<double, 4> odds{};
      for (const Kind kind : {kOrdinary, kWide, kWild}) {
        odds[kind] = kind_shares_[kind] / std::sqrt(kVarianceOfKind[kind]) *
                     std::exp(-std::min(surprise / kVarianceOfKind[kind], 1000.0) / 2);
      }
      // On exact data, standing still is an excuse only for what the rule cannot explain.
      const bool is_explained = agent.exact && std::abs(explanations[i].errors[row]) < cell;
      if (problem_.agents[i].change[row] == 0 && !is_explained) {
        odds[kUnresponsive] = idle / (1 - idle) * std::sqrt(2 * std::numbers::pi * variance) / cell;
      }
      double left = random.uniform() * (odds[0] + odds[1] + odds[2] + odds[3]);
      int kind = kUnresponsive;
      while (kind > kOrdinary && (left -= odds[kind]) >= 0) --kind;
      agent.rows[row].kind = static_cast<Kind>(kind);
      if (kind == kUnresponsive) continue;
      ++counts[kind];
      ++agent.used_rows;
    }
  }
  for (double& count : counts) count = random.gamma(count);
  for (int kind = 0; kind < counts.size(); ++kind) {
    kind_shares_[kind] = counts[kind] / (counts[0] + counts[1] + counts[2]);
  }
}

// Brings every whitening up to date, and returns the log likelihood of the errors.
double NoiseModel::rebuild(const std::vector<Explanation>& explanations) {
  observation_share_ = logistic(observation_logit_.value);
  eccentricity_gain_ = std::exp(log_eccentricity_gain_.value);
  double log_likelihood = 0;
  for (int i = 0; i < problem_.size(); ++i) {
    Agent& agent = agents_[i];
    set_ordinary_variances(i);
    for (int row = 0; row < agent.rows.size(); ++row) {
      const Kind kind = agent.rows[row].kind;
      RowNoise& noise = agent.noise[row];
      noise.ignored = kind == kUnresponsive;
      if (!noise.ignored) noise.fresh_variance += (kVarianceOfKind[kind] - 1) * noise.variance();
    }
    agent.whitening.set(agent.noise);
    agent.squares = agent.whitening.squares(explanations[i].errors);
    log_likelihood -= agent.squares / square(level(i)) / 2;
  }
  return log_likelihood + log_normaliser();
}

void NoiseModel::draw_shape(const std::vector<Explanation>& explanations, Random& random) {
  Learned& learned = random.chance(0.6) ? observation_logit_ : log_eccentricity_gain_;
  double value = learned.value;
  double current = rebuild(explanations) + learned.log_prior(value);
  const bool accepted = metropolis(value, current, 4, random, [&](double proposal) {
    learned.value = proposal;
    return rebuild(explanations) + learned.log_prior(proposal);
  });
  learned.value = value;
  if (!accepted) rebuild(explanations);
}

void NoiseModel::draw_levels(double floor, Random& random) {
  const auto log_likelihood = [&](const Agent& agent, double log_level) {
    return -agent.used_rows * log_level - agent.squares * std::exp(-2 * log_level) / 2;
  };
  double headroom = kUnlimited;  // How far all levels could fall together.
  for (Agent& agent : agents_) {
    const Range allowed{std::log(floor_of(agent, floor)), std::log(1e3)};
    agent.log_level = std::max(agent.log_level, allowed.low);
    if (agent.used_rows > 0) {
      // A jump straight to where the errors point, which may be orders of magnitude away.
      const double jump = std::log(agent.squares / (2 * random.gamma(agent.used_rows / 2.0))) / 2;
      const double gain =
          log_level_prior(jump - log_centre_.value, log_disparity_.value) -
          log_level_prior(agent.log_level - log_centre_.value, log_disparity_.value);
      if (std::log(random.uniform()) < gain)
        agent.log_level = std::clamp(jump, allowed.low, allowed.high);
    }
    metropolis_steps(2, agent.log_level, 1.5, random, [&](double at) {
      if (!allowed.contains(at)) return kImpossible;
      return log_likelihood(agent, at) +
             log_level_prior(at - log_centre_.value, log_disparity_.value);
    });
    headroom = std::min(headroom, agent.log_level - allowed.low);
  }

  // Where the levels lie close together they can only move as one.
  double shift = 0;
  metropolis_steps(3, shift, 0.5, random, [&](double by) {
    double sum = by >= -headroom ? log_centre_.log_prior(log_centre_.value + by) : kImpossible;
    for (const Agent& agent : agents_) sum += log_likelihood(agent, agent.log_level + by);
    return sum;
  });
  for (Agent& agent : agents_) agent.log_level += shift;
  log_centre_.value += shift;

  const auto log_levels_prior = [&](double centre, double disparity) {
    double sum = log_centre_.log_prior(centre) + log_disparity_.log_prior(disparity);
    for (const Agent& agent : agents_) sum += log_level_prior(agent.log_level - centre, disparity);
    return sum;
  };
  // A large group has few rounds, in which the centre must keep up with the falling levels.
  metropolis_steps(std::clamp<int>(agents_.size() / 8, 2, 24), log_centre_.value, 0.5, random,
                   [&](double at) { return log_levels_prior(at, log_disparity_.value); });
  metropolis_steps(2, log_disparity_.value, 1, random,
                   [&](double at) { return log_levels_prior(log_centre_.value, at); });
}

}  // namespace opinfer::posterior
