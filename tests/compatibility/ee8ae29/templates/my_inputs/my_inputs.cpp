#include <opinfer/kit/linear_rule.hpp>

using namespace opinfer::kit;

// Put your own features here. These agents heed those who are like them in a trait a, and are pushed
// by a recorded input u:
//
//   x_i(t + 1) = x_i + sum_j w_ij exp(-|a_j - a_i|) (x_j - x_i) + response u_i(t)
struct MyRule {
  // What w_ij multiplies. Traits and inputs count from 0, in the order of --trait and --input.
  double edge_feature(const Situation& now, int j, int /*sign*/) const {
    const double distance = abs(now.trait(j, 0) - now.trait(now.agent, 0));
    return (is_missing(distance) ? 1 : exp(-distance)) * now.gap(j);
  }
  // What parameter k multiplies.
  double own_feature(const Situation& now, int /*k*/) const { return now.input(0); }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<MyRule>(plugin, {.name = "my_inputs",
                                   .summary = "Heeds those who are like it, and an input.",
                                   .parameters = {{.name = "response",
                                                   .range = {-1, 1},    // What the learner searches.
                                                   .draw = {0.1, 0.3},  // What simulated agents get.
                                                   .help = "The move for one unit of the input."}},
                                   .weights = Weights::kFree,
                                   .weight_draw = {0.1, 0.25},
                                   .inputs = 1,
                                   .traits = 1});
}
