#include <opinfer/kit/chance_rule.hpp>

using namespace opinfer::kit;

struct TwoVoices {
  void update(const Agent<double>& me, Distribution& next) const {
    const double noise = me.parameter("noise");
    double stays = 1 - noise;
    for (const double state : me.states) {
      double share = 0;
      for (const Other<double>& other : me.neighbours) {
        if (other.opinion == state) share += other.weight;
      }
      next.add(state, (1 - noise) * share * share + noise / me.states.size());
      stays -= (1 - noise) * share * share;
    }
    next.add(me.opinion, stays);  // Entries for the same state add up.
  }
};

OPINFER_PLUGIN(plugin) {
  add_chance_rule<TwoVoices>(
      plugin, {.name = "two_voices",
               .summary = "Follows two neighbours who agree.",
               .parameters = {{.name = "noise", .range = {0, 1}, .draw = {0, 0.1}, .shared = true}},
               .weights = Weights::kRelative,
               .opinions = Opinions::kStates});
}
