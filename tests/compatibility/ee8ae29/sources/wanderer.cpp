#include <opinfer/kit/chance_rule.hpp>

using namespace opinfer::kit;

struct Wanderer {
  void update(const Agent<double>& me, Distribution& next) const {
    for (const Other<double>& other : me.neighbours) {
      next.add(me.opinion + other.gap / 2, other.weight);
    }
    // A third number makes the possibility normal, with that standard deviation.
    next.add(me.opinion, me.self_weight, me.parameter("stride"));
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<Wanderer>(plugin, {.name = "wanderer",
                                     .summary = "Meets a neighbour halfway, or wanders.",
                                     .parameters = {{"stride", {0, kUnlimited}, {0.1, 0.3}}}});
}
