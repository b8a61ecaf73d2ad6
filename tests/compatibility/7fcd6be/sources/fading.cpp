#include <opinfer/kit/rule.hpp>

using namespace opinfer::kit;

struct Fading {
  template <typename T>
  T update(const Agent<T>& me) const {
    T next(me.opinion);
    for (const Other<T>& other : me.neighbours) {
      next += other.weight * exp(-me.parameter("decay") * other.gap * other.gap) * other.gap;
    }
    return next;
  }
};

OPINFER_PLUGIN(plugin) {
  add_rule<Fading>(plugin, {.name = "fading",
                            .summary = "Heeds a neighbour less, the further away they are.",
                            .parameters = {{.name = "decay",
                                            .range = {0, 5},
                                            .draw = {0.5, 2},
                                            .help = "How fast trust falls with distance."}}});
}
