// x_i(t + 1) lies halfway between x_i(t) and the median of itself and its neighbours.

#include <algorithm>

#include "opinfer/plugin/plugin.hpp"

namespace {

using namespace opinfer;

// There is nothing to fit but the neighbours, and the strategy chooses those.
class MedianLearner : public Learner {
  std::optional<AgentModel> fit(const FitRequest& request) override {
    AgentModel model{.neighbours = request.required};
    for (Neighbour& neighbour : model.neighbours) neighbour.sign = 1;
    return model;
  }
};

class Median : public Rule {
  double step(const AgentModel& model, const Situation& now) const override {
    std::vector<double> seen{now.own()};
    for (const Neighbour& neighbour : model.neighbours) {
      if (now.present(neighbour.agent)) seen.push_back(now.seen(neighbour.agent));
    }
    std::ranges::sort(seen);
    return (now.own() + (seen[(seen.size() - 1) / 2] + seen[seen.size() / 2]) / 2) / 2;
  }

  AgentModel draw(const DrawRequest& request) const override {
    return {.neighbours = request.neighbours};
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& /*request*/) const override {
    return std::make_unique<MedianLearner>();
  }
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<Median>({.name = "median", .summary = "Follows the median.", .weighted = false});
}
