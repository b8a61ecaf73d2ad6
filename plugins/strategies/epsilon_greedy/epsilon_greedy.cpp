#include "opinfer/bandit/bandit.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_bandit(
      plugin,
      {.name = "epsilon_greedy",
       .summary = "The paper's Algorithm 5: a bandit over rules that refines sparse fits.",
       .options = {opinfer::rule_exploration_option(0.2)}},
      {}, opinfer::best_or_random);
}
