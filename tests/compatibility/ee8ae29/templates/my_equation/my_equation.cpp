#include <opinfer/kit/rule.hpp>

using namespace opinfer::kit;

// Put your own equation here. In this one, no neighbour pulls harder than `reach` allows:
//
//   x_i(t + 1) = x_i + sum_j w_ij reach tanh((x_j - x_i) / reach)
struct MyRule {
  // Whatever depends on a weight or a parameter has the type T. Call exp, pow, abs and the like
  // without `std::`. There are also me.anchor, me.self_weight, other.opinion and other.sign.
  template <typename T>
  T update(const Agent<T>& me) const {
    const T& reach = me.parameter("reach");
    T next(me.opinion);
    for (const Other<T>& other : me.neighbours) {
      next += other.weight * reach * tanh(other.gap / reach);
    }
    return next;
  }
};

OPINFER_PLUGIN(plugin) {
  add_rule<MyRule>(plugin, {.name = "my_equation",
                            .summary = "Averages, with a limit on each neighbour's pull.",
                            .parameters = {{.name = "reach",
                                            .range = {0.01, 10},  // What the learner searches.
                                            .draw = {0.2, 0.6},   // What simulated agents get.
                                            .help = "The gap at which a pull levels off."}}});
}
