#include "opinfer/bandit/bandit.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_bandit(
      plugin,
      {.name = "epsilon_greedy_plus",
       .summary = "The paper's Algorithm 9: least-squares fits, and agents settle disputed edges.",
       .options = {opinfer::rule_exploration_option(0.2)}},
      {.plus = true}, opinfer::best_or_random);
}
