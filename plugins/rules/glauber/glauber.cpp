#include "opinfer/kit/chance_rule.hpp"

using namespace opinfer::kit;

struct Glauber {
  void update(const Agent<double>& me, Distribution& next) const {
    double field = me.parameter("bias") + me.parameter("inertia") * me.spin(me.opinion);
    for (const Other<double>& other : me.neighbours) {
      field += other.sign * other.weight * me.spin(other.opinion);
    }
    const double up = sigmoid(2 * field);
    next.add(me.states[0], 1 - up);
    next.add(me.states[1], up);
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<Glauber>(
      plugin, {.name = "glauber",
               .summary = "Takes one of two sides, more likely the one that its neighbours are on.",
               .parameters = {{"bias", {-3, 3}, {-0.3, 0.3}, "Its leaning to the second state."},
                              {"inertia", {-3, 3}, {0, 0}, "Its leaning to the state it is in."}},
               .weights = Weights::kFree,
               .negative_edges = NegativeEdges::kAllowed,
               .complexity = 20,
               .weight_draw = {0.3, 0.6},
               .opinions = Opinions::kTwoStates});
}
