#include "likelihood/state_shocks.hpp"

#include <algorithm>
#include <cmath>

#include "likelihood/log_product.hpp"
#include "opinfer/plugin/suitability.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

constexpr double kLargestShock = 5;

}  // namespace

bool allows_state_shocks(const Problem& problem) {
  constexpr int kFewestAgents = 5;
  return problem.is_discrete() && problem.schedule == Schedule::kTogether &&
         problem.size() >= kFewestAgents;
}

StateShocks::StateShocks(const Problem& problem) {
  if (!allows_state_shocks(problem)) return;
  states_ = dimensions_of(problem.request.data).states;
  for (const Trajectory& trajectory : problem.request.data.trajectories) {
    first_steps_.push_back(answers_.size());
    answers_.resize(answers_.size() + trajectory.states.size());
  }
  for (int i = 0; i < problem.size(); ++i) {
    const std::vector<Transition>& rows = problem.agents[i].transitions;
    for (int row = 0; row < rows.size(); ++row) {
      const int state = std::ranges::find(states_, rows[row].after) - states_.begin();
      if (state < states_.size()) answers_[step_of(rows[row])].push_back({i, row, state});
    }
  }
  deviates_.setZero(states_.size(), answers_.size());
  factors_.setOnes(states_.size(), answers_.size());
}

double StateShocks::size() const {
  return are_possible() ? std::clamp(level_, 0.0, kLargestShock) : 0;
}

// Brings the step's factors up to date. The untilted probability of each answer is left out.
double StateShocks::log_likelihood(int step, const std::vector<Eigen::ArrayXXd>& untilted) {
  auto factors = factors_.col(step);
  factors = (size() * deviates_.col(step)).exp();
  if (size() == 0) return 0;
  LogProduct product;
  for (const auto [agent, row, state] : answers_[step]) {
    product.multiply(factors[state] / (untilted[agent].col(row) * factors).sum());
  }
  return product.log();
}

double StateShocks::update(const std::vector<Eigen::ArrayXXd>& untilted, Random& random) {
  const int steps = answers_.size();
  double total = 0;
  for (int step = 0; step < steps; ++step) {
    double current = log_likelihood(step, untilted);
    for (double& deviate : deviates_.col(step)) {
      // This proposal leaves the prior as it is, so only the likelihood decides.
      const double kept = size() == 0 ? 0 : std::sqrt(random.uniform({0.3, 1}));
      const double before =
          std::exchange(deviate, kept * deviate + std::sqrt(1 - kept * kept) * random.normal());
      const double proposed = log_likelihood(step, untilted);
      if (std::log(random.uniform()) < proposed - current) {
        current = proposed;
      } else {
        deviate = before;
      }
    }
    total += current;
  }

  // The size with the deviates held, and then with the shocks themselves held (Yu and Meng 2011).
  double level = level_;
  double current = total - square(level) / 2;
  for (int k = 0; k < 2; ++k) {
    metropolis(level, current, 1, random, [&](double at) {
      level_ = at;
      double sum = -square(at) / 2;
      for (int step = 0; step < steps; ++step) sum += log_likelihood(step, untilted);
      return sum;
    });
  }
  level_ = level;
  if (const double held = size(); held == level_ && held > 0) {
    const double squares = square(held) * deviates_.square().sum();
    metropolis_steps(4, level_, 0.2, random, [&](double at) {
      if (at <= 0 || at > kLargestShock) return kImpossible;
      return -square(at) / 2 - deviates_.size() * std::log(at) - squares / square(at) / 2;
    });
    deviates_ *= held / level_;
  }
  factors_ = (size() * deviates_).exp();
  return 12.0 * (states_.size() + 3) * steps * untilted.size();
}

}  // namespace opinfer::posterior
