// The paper's improved search, with upper confidence bounds in place of random exploration.

#include <cmath>

#include "opinfer/bandit/bandit.hpp"

namespace {

using namespace opinfer;

// Pulls the arm with the greatest q + exploration * sqrt(log(iteration) / pulls).
ArmPolicy upper_confidence_bound(const Options& options) {
  return [exploration = options.number("exploration")](const ArmChoice& choice) {
    const auto bound = [&](int arm) {
      if (choice.pulls[arm] == 0) return kUnlimited;  // Each arm is tried once.
      return choice.q[arm] +
             exploration * std::sqrt(std::log(choice.iteration) / choice.pulls[arm]);
    };
    int chosen = choice.best;
    for (int arm = 0; arm < choice.arms(); ++arm) {
      if (bound(arm) > bound(chosen)) chosen = arm;
    }
    return chosen;
  };
}

}  // namespace

OPINFER_PLUGIN(plugin) {
  add_bandit(
      plugin,
      {.name = "ucb",
       .summary = "The paper's Algorithm 9, with rules chosen by upper confidence bounds.",
       .options = {{"exploration", 10.0, "Weight of the bonus for seldom tried rules.", {0, 1e6}}}},
      {.plus = true}, upper_confidence_bound);
}
