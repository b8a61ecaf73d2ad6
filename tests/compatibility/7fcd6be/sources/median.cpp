#include <algorithm>
#include <opinfer/plugin/plugin.hpp>

using namespace opinfer;

static AgentModel unweighted(std::vector<Neighbour> neighbours) {
  for (Neighbour& other : neighbours) other = {.agent = other.agent};
  return {.neighbours = std::move(neighbours)};
}

// It never adds a neighbour, and so leaves the search for them to the strategy.
struct MedianLearner : Learner {
  std::optional<AgentModel> fit(const FitRequest& request) override {
    return unweighted(request.required);
  }
};

struct Median : Rule {
  AgentModel draw(const DrawRequest& request) const override {
    return unweighted(request.neighbours);
  }

  double step(const AgentModel& model, const Situation& now) const override {
    std::vector<double> seen{now.own()};
    for (const Neighbour& other : model.neighbours) {
      if (now.present(other.agent)) seen.push_back(now.seen(other.agent));
    }
    std::ranges::sort(seen);
    return (seen[(seen.size() - 1) / 2] + seen[seen.size() / 2]) / 2;
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& /*request*/) const override {
    return std::make_unique<MedianLearner>();
  }
};

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<Median>({.name = "median", .summary = "Takes the median.", .weighted = false});
}
