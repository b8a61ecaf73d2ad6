#include <opinfer/kit/linear_rule.hpp>

using namespace opinfer::kit;

struct Saturating {
  double edge_feature(const Situation& now, int neighbour, int /*sign*/, const Values& me) const {
    const double gap = now.gap(neighbour);
    return gap / (1 + me.parameter("damping") * abs(gap));
  }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<Saturating>(
      plugin, {.name = "saturating",
               .summary = "Averages, but a wide gap pulls less than in proportion.",
               .parameters = {{.name = "damping", .range = {0, 5}, .draw = {1, 2}, .nonlinear = true}}});
}
