#include "opinfer/kit/linear_rule.hpp"

using namespace opinfer::kit;

struct Memory {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/, const Values& me) const {
    const double recall = me.parameter("recall");
    return (1 - recall) * now.seen(neighbour) + recall * now.earlier(neighbour, 1) - now.own();
  }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<Memory>(
      plugin, {.name = "memory",
               .summary = "Averages its neighbours' present opinions and those of a step ago.",
               .parameters = {{.name = "recall",
                               .range = {0, 1},
                               .draw = {0.3, 0.7},
                               .help = "How much the earlier opinions count.",
                               .nonlinear = true}},
               .default_candidate = false,
               .depth = 1});
}
