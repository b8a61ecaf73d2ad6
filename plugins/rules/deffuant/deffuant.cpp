#include "opinfer/kit/chance_rule.hpp"

using namespace opinfer::kit;

struct Deffuant {
  void update(const Agent<double>& me, Distribution& next) const {
    const double rate = me.parameter("rate");
    const double bound = me.parameter("confidence_bound");
    for (const Other<double>& other : me.neighbours) {
      next.add(me.opinion + (abs(other.gap) <= bound ? rate * other.gap : 0), other.weight);
    }
    if (me.neighbours.empty()) next.add(me.opinion, 1);
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<Deffuant>(
      plugin,
      {.name = "deffuant",
       .summary = "Meets one neighbour, and moves part of the way if they are close enough.",
       .parameters = {{"rate", {0, 1}, {0.2, 0.5}, "The share of the gap that it closes."},
                      {"confidence_bound", {0, kUnlimited}, {0.5, 1.5}, "The widest such gap."}},
       .weights = Weights::kRelative,
       .default_candidate = false});
}
