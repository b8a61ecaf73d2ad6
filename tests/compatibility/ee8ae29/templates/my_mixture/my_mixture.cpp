#include <opinfer/kit/chance_rule.hpp>

using namespace opinfer::kit;

// Put your own possibilities here. These agents meet one neighbour j, with the chance w_ij, and
// nobody records which:
//
//   x_i(t + 1) = x_i + rate (x_j - x_i),   or with the chance w_ii back to x_i(0)
struct MyRule {
  // The probabilities must sum to 1. Noise around each possibility is learned for you.
  void update(const Agent<double>& me, Distribution& next) const {
    for (const Other<double>& other : me.neighbours) {
      next.add(me.opinion + me.parameter("rate") * other.gap, other.weight);
    }
    next.add(me.anchor, me.self_weight);
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<MyRule>(plugin, {.name = "my_mixture",
                                   .summary = "Meets one neighbour, or returns to where it began.",
                                   .parameters = {{.name = "rate",
                                                   .range = {0, 1},     // What the learner searches.
                                                   .draw = {0.3, 0.7},  // What simulated agents get.
                                                   .help = "The share of the gap that it closes."}}});
}
