#include "opinfer/kit/linear_rule.hpp"

using namespace opinfer::kit;

struct Taylor {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/) const {
    return now.gap(neighbour);
  }
  double own_feature(const Situation& now, int /*k*/) const { return now.signal(0) - now.own(); }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<Taylor>(
      plugin, {.name = "taylor",
               .summary = "Averages its neighbours' opinions and a recorded outside signal.",
               .parameters = {{"exposure", {0, 1}, {0.1, 0.4}, "The weight on the signal."}},
               .default_candidate = false,
               .complexity = 50,
               .inputs = 1});
}
