#include "opinfer/kit/chance_rule.hpp"

using namespace opinfer::kit;

struct Threshold {
  void update(const Agent<double>& me, Distribution& next) const {
    const double adopted = me.states[1];
    double adopters = 0;
    for (const Other<double>& other : me.neighbours) adopters += other.opinion == adopted ? 1 : 0;
    const bool enough =
        adopters > 0 && adopters >= me.parameter("threshold") * me.neighbours.size();
    const double adopts = enough ? 1 : me.opinion == adopted ? me.parameter("persistence") : 0;
    const double noise = me.parameter("noise");
    const double chance = (1 - noise) * adopts + noise / 2;
    next.add(me.states[0], 1 - chance);
    next.add(adopted, chance);
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<Threshold>(
      plugin,
      {.name = "threshold",
       .summary = "Adopts the second state when enough of its neighbours have.",
       .parameters = {{"threshold", {0, 1}, {0.3, 0.7}, "The share of neighbours that is enough."},
                      {"persistence", {0, 1}, {0, 0}, "The chance to keep it without them.", true},
                      {"noise", {0, 1}, {0.02, 0.1}, "The chance of tossing a coin.", true}},
       .weights = Weights::kNone,
       .complexity = 30,
       .opinions = Opinions::kTwoStates});
}
