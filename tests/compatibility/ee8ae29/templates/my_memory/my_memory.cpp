#include <opinfer/kit/linear_rule.hpp>

using namespace opinfer::kit;

// Put your own features here. These agents go where their neighbours seem to be heading:
//
//   x_i(t + 1) = x_i + sum_j w_ij (x_j + foresight (x_j - x_j(t - 1)) - x_i)
struct MyRule {
  // What w_ij multiplies. now.time is the step, and now.earlier(j, lag) is x_j(t - lag).
  double edge_feature(const Situation& now, int j, int /*sign*/, const Values& me) const {
    return now.gap(j) + me.parameter("foresight") * (now.seen(j) - now.earlier(j, 1));
  }
};

OPINFER_PLUGIN(plugin) {
  add_linear_rule<MyRule>(plugin, {.name = "my_memory",
                                   .summary = "Averages where its neighbours are heading.",
                                   .parameters = {{.name = "foresight",
                                                   .range = {0, 1},     // What the learner searches.
                                                   .draw = {0.2, 0.5},  // What simulated agents get.
                                                   .help = "How far it extends their last move.",
                                                   .nonlinear = true}},  // It enters a feature.
                                   .depth = 1});                         // The longest lag.
}
