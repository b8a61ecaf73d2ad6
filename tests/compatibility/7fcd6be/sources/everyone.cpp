#include <algorithm>
#include <opinfer/core/parallel.hpp>
#include <opinfer/plugin/plugin.hpp>

using namespace opinfer;

static AgentModel best_fit(const LearnRequest& request, int agent) {
  const AgentConstraints known = constraints_of(request, agent);
  FitRequest wish{.required = known.required, .excluded = known.excluded};
  for (int other = 0; other < request.data.size(); ++other) {
    const bool settled = other == agent || std::ranges::count(known.excluded, other) > 0 ||
                         std::ranges::count(known.required, other, &Neighbour::agent) > 0;
    if (!settled) wish.required.push_back({.agent = other, .sign = 0});
  }
  std::ranges::sort(wish.required, {}, &Neighbour::agent);

  const std::vector<Transition> seen = transitions_of(request.data, agent);
  AgentModel best;
  double least = kUnlimited;
  for (const int index : known.rules) {
    const Rule& rule = *request.rules[index].rule;
    const auto model = rule.learner({agent, request.data.size(), seen, request.seed})->fit(wish);
    if (!model || one_step_rmse(rule, *model, seen) >= least) continue;
    least = one_step_rmse(rule, *model, seen);
    best = *model;
  }
  return best;
}

struct Everyone : Strategy {
  Estimate learn(const LearnRequest& request) const override {
    Estimate estimate;
    estimate.model.agents.resize(request.data.size());
    parallel_for(request.data.size(),
                 [&](int agent) { estimate.model.agents[agent] = best_fit(request, agent); });
    return estimate;
  }
};

OPINFER_PLUGIN(plugin) {
  plugin.add_strategy<Everyone>({.name = "everyone", .summary = "Fits on the complete graph."});
}
