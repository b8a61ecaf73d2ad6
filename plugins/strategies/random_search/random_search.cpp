#include "opinfer/bandit/bandit.hpp"

OPINFER_PLUGIN(plugin) {
  opinfer::add_bandit(
      plugin,
      {.name = "random_search",
       .summary = "The paper's Algorithm 5, always from a random rule and a random graph.",
       .options = {opinfer::rule_exploration_option(1)}},
      {.graph_exploration = 1}, opinfer::best_or_random);
}
