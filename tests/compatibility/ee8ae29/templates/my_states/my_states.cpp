#include <opinfer/kit/chance_rule.hpp>

using namespace opinfer::kit;

// Put your own probabilities here. These agents favour the state with the most support:
//
//   P(x_i(t + 1) = s)  ~  exp(inertia [x_i = s] + sum_j w_ij [x_j = s])
struct MyRule {
  // me.states are the answers that there are. Words arrive as numbers.
  void update(const Agent<double>& me, Distribution& next) const {
    for (const double state : me.states) {
      double support = state == me.opinion ? me.parameter("inertia") : 0;
      for (const Other<double>& other : me.neighbours) {
        if (other.opinion == state) support += other.weight;
      }
      next.add(state, exp(fmin(support, 100.0)));
    }
    next.normalise();  // The probabilities must sum to 1.
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<MyRule>(plugin, {.name = "my_states",
                                   .summary = "Favours the state with the most support.",
                                   .parameters = {{.name = "inertia",
                                                   .range = {-5, 5},  // What the learner searches.
                                                   .draw = {0, 0.5},  // What simulated agents get.
                                                   .help = "The support for its own state."}},
                                   .weights = Weights::kFree,
                                   .weight_draw = {1, 1.5},
                                   .opinions = Opinions::kStates});
}
