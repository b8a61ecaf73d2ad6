#include "opinfer/kit/linear_rule.hpp"

using namespace opinfer::kit;

// x_i(t + 1) = w_ii x_i + sum_j w_ij x_j, where the sizes of the weights sum to 1.
struct Altafini {
  double edge_feature(const Situation& now, int neighbour, int sign) const {
    return sign * now.seen(neighbour) - now.own();
  }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<Altafini>(
      plugin, {.name = "altafini",
               .summary = "Averages its friends' opinions and the opposites of its enemies'.",
               // Without an enemy this is plain averaging, which has a rule of its own.
               .negative_edges = NegativeEdges::kRequired,
               .default_candidate = false,
               .complexity = 50});
}
