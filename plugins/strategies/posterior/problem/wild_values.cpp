#include "problem/wild_values.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "problem/data_scale.hpp"
#include "problem/quantile.hpp"

namespace opinfer::posterior {
namespace {

std::vector<State> distances_from_median(std::vector<State> states) {
  for (State& state : states) {
    const double median = median_of(state);
    for (double& opinion : state) opinion = std::abs(opinion - median);
  }
  return states;
}

}  // namespace

std::optional<TamedPanel> without_wild_values(const Panel& panel) {
  constexpr double kWild = 25;  // Times as far out as anything around it.
  const double spread = opening_spread(panel);
  std::optional<TamedPanel> tamed;
  std::set<int> agents;
  for (int k = 0; k < panel.trajectories.size(); ++k) {
    const std::vector<State> distances = distances_from_median(panel.trajectories[k].states);
    for (int t = 0; t < distances.size(); ++t) {
      for (int i = 0; i < panel.size(); ++i) {
        if (!(distances[t][i] > kWild * spread)) continue;
        // A real excursion shows in the agent's next or last answer too, or moves the others.
        double around = 0;
        for (const int other : {t - 1, t + 1}) {
          if (other < 0 || other >= distances.size()) continue;
          around = std::fmax(around, distances[other][i]);
          around = std::fmax(around, quantile_of(distances[other], 0.75));
        }
        if (distances[t][i] <= kWild * around) continue;
        if (!tamed) tamed = {panel};
        tamed->panel.trajectories[k].states[t][i] = kMissing;
        agents.insert(i);
      }
    }
  }
  if (tamed) tamed->agents.assign(agents.begin(), agents.end());
  return tamed;
}

}  // namespace opinfer::posterior
