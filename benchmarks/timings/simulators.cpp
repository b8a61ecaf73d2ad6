// One step of a group under each rule that is on offer: the argument is the number of agents.

#include <benchmark/benchmark.h>

#include <algorithm>

#include "opinfer/plugin/dynamics.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {
namespace {

// Everyone listens to the three nearest agents on either side of a ring.
void step_ring(benchmark::State& state, const LoadedRule& rule) {
  const int count = state.range(0);
  const bool is_signed = rule.info.negative_edges != NegativeEdges::kNever;
  Random random(1);
  Model model;
  State opinions(count);
  for (int i = 0; i < count; ++i) {
    std::vector<Neighbour> neighbours;
    for (const int offset : {-3, -2, -1, 1, 2, 3}) {
      neighbours.push_back({(i + offset + count) % count, is_signed && offset == 3 ? -1 : 1});
    }
    std::ranges::sort(neighbours, {}, &Neighbour::agent);
    model.agents.push_back(draw_agent(rule, std::move(neighbours), random));
    opinions[i] = random.uniform({-1, 1});
  }
  const Dynamics dynamics(std::move(model), {rule});
  while (state.KeepRunning()) benchmark::DoNotOptimize(dynamics.step(opinions, opinions));
  state.SetItemsProcessed(state.iterations() * count);
}

bool register_simulators() {
  const Registry registry = Registry::standard();
  for (const auto& [name, entry] : registry.rules()) {
    if (!entry.offer.info.generative) continue;
    benchmark::RegisterBenchmark(("step/" + name).c_str(), step_ring, registry.rule(name))
        ->Arg(20)
        ->Arg(1000);
  }
  return true;
}

[[maybe_unused]] const bool kSimulatorsRegistered = register_simulators();

}  // namespace
}  // namespace opinfer
