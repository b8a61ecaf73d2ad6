#include <opinfer/kit/linear_rule.hpp>

using namespace opinfer::kit;

struct Moderate {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/) const {
    return now.gap(neighbour);
  }
  // What parameter k multiplies. A rule without parameters leaves this out.
  double own_feature(const Situation& now, int /*k*/) const { return -now.own(); }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<Moderate>(
      plugin, {.name = "moderate",
               .summary = "Averages, and drifts towards 0.",
               .parameters = {{.name = "drift", .range = {0, 1}, .draw = {0.1, 0.3}}}});
}
