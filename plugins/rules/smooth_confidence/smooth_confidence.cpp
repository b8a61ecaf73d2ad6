#include "opinfer/kit/rule.hpp"

using namespace opinfer::kit;

struct SmoothConfidence {
  template <typename T>
  T update(const Agent<T>& me) const {
    const T& bound = me.parameter("confidence_bound");
    const T& steepness = me.parameter("steepness");
    T next(me.opinion);
    for (const Other<T>& other : me.neighbours) {
      const T trust = sigmoid(steepness * (1.0 - abs(other.gap) / bound));
      next += other.weight * trust * other.gap;
    }
    return next;
  }
};

OPINFER_PLUGIN(plugin) {
  add_rule<SmoothConfidence>(
      plugin,
      {.name = "smooth_confidence",
       .summary = "Averages, with a trust in each neighbour that fades with their distance.",
       .parameters = {{"confidence_bound", {1e-12, kUnlimited}, {0.5, 1}, "Where trust is a half."},
                      {"steepness", {1, 20}, {2, 4}, "How sharply trust falls at the bound."}},
       .default_candidate = false});
}
