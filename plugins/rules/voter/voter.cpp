#include "opinfer/kit/chance_rule.hpp"

using namespace opinfer::kit;

struct Voter {
  void update(const Agent<double>& me, Distribution& next) const {
    const double noise = me.parameter("noise");
    next.add(me.opinion, (1 - noise) * me.self_weight);
    for (const Other<double>& other : me.neighbours) {
      next.add(other.opinion, (1 - noise) * other.weight);
    }
    const Array& appeal = me.array("appeal");
    double total = 0;
    for (int k = 0; k < appeal.size(); ++k) total += appeal(k);
    for (int k = 0; k < me.states.size(); ++k) next.add(me.states[k], noise * appeal(k) / total);
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<Voter>(
      plugin,
      {.name = "voter",
       .summary = "Copies a neighbour picked by weight, or now and then takes a state by itself.",
       .parameters = {{"noise", {0, 1}, {0.02, 0.1}, "The chance of copying nobody."},
                      {.name = "appeal",
                       .range = {0.001, 1},
                       .draw = {0.5, 0.5},
                       .help = "The relative chance of each state, when it copies nobody.",
                       .shape = ParameterShape::kByState}},
       .complexity = 10,
       .opinions = Opinions::kStates});
}
