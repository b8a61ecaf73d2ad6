#include "opinfer/kit/rule.hpp"

using namespace opinfer::kit;

struct BiasedAssimilation {
  explicit BiasedAssimilation(const Options& options)
      : low(options.number("low")), width(options.number("high") - low) {
    if (width <= 0) throw InputError("biased_assimilation: 'high' must lie above 'low'");
  }

  template <typename T>
  T update(const Agent<T>& me) const {
    const double x = support(me.opinion);
    T pro{}, contra{};
    for (const Other<T>& other : me.neighbours) {
      pro += other.weight * support(other.opinion);
      contra += other.weight * (1 - support(other.opinion));
    }
    pro *= pow(x, me.parameter("bias"));
    contra *= pow(1 - x, me.parameter("bias"));
    const T total = me.self_weight + pro + contra;
    if (total <= 0.0) return T(me.opinion);
    return me.opinion + width * (pro * (1 - x) - contra * x) / total;
  }

  // An opinion on the model's scale from 0 to 1. One beyond an end counts as that end.
  double support(double opinion) const { return std::clamp((opinion - low) / width, 0.0, 1.0); }
  double low, width;
};

OPINFER_PLUGIN(plugin) {
  add_rule<BiasedAssimilation>(
      plugin, {.name = "biased_assimilation",
               .summary = "Averages, but gives more weight to what supports its own side.",
               .parameters = {{"bias", {0, 5}, {0.5, 1.5}, "0 is plain averaging."}},
               .options = {{"low", -1.0, "The opinion that stands for full opposition."},
                           {"high", 1.0, "The opinion that stands for full support."}},
               .default_candidate = false});
}
