// x_i(t + 1) is the mean of x_i(t) and of each neighbour's x_j(t) within the confidence bound.

#include <algorithm>
#include <cmath>
#include <limits>

#include "opinfer/plugin/plugin.hpp"

namespace {

using namespace opinfer;

constexpr const char* kBound = "confidence_bound";

AgentModel confident_agent(std::vector<Neighbour> neighbours, double bound) {
  for (Neighbour& neighbour : neighbours) neighbour = {neighbour.agent};
  return {.neighbours = std::move(neighbours), .parameters = {{kBound, bound}}};
}

// The paper's Algorithm 4. It never adds a neighbour, so both kinds of support are the same to it.
class BoundLearner : public Learner {
 public:
  BoundLearner(std::span<const Transition> transitions, double margin)
      : transitions_(transitions), margin_(margin) {}

  std::optional<AgentModel> fit(const FitRequest& request) override {
    double bound = kUnlimited;
    for (const Transition& transition : transitions_) {
      bound = std::min(bound, nearest_ignored(transition, request.required) - margin_);
    }
    return confident_agent(request.required, std::max(bound, 0.0));
  }

 private:
  // Finds how many of the nearest neighbours best explain the step, the most where several do, and
  // gives the distance of the next one. A step that needs them all sets no limit.
  double nearest_ignored(const Transition& transition, const std::vector<Neighbour>& neighbours) {
    const Situation& now = transition.before;
    gaps_ = {0};
    for (const Neighbour& neighbour : neighbours) {
      if (now.present(neighbour.agent)) gaps_.push_back(now.gap(neighbour.agent));
    }
    std::ranges::sort(gaps_, {}, [](double gap) { return std::abs(gap); });
    const double rounding =
        8 * std::numeric_limits<double>::epsilon() * (std::abs(now.own()) + std::abs(gaps_.back()));

    double sum = 0;
    double least_error = kUnlimited;
    double ignored = kUnlimited;
    for (std::size_t count = 1; count <= gaps_.size(); ++count) {
      sum += gaps_[count - 1];
      const double next = count < gaps_.size() ? std::abs(gaps_[count]) : kUnlimited;
      if (next == std::abs(gaps_[count - 1])) continue;  // No bound parts equal distances.
      const double error = std::abs(sum / count - transition.change());
      if (error <= least_error + rounding) ignored = next;
      least_error = std::min(least_error, error);
    }
    return ignored;
  }

  std::span<const Transition> transitions_;
  double margin_;
  std::vector<double> gaps_;
};

class HegselmannKrause : public Rule, GatedMean {
 public:
  explicit HegselmannKrause(const Options& options) : margin_(options.number("bound_margin")) {}

  double step(const AgentModel& model, const Situation& now) const override {
    const double bound = model.parameter(kBound);
    double pull = 0;
    int trusted = 1;
    for (const Neighbour& neighbour : model.neighbours) {
      if (!now.present(neighbour.agent) || distance(now, neighbour.agent) > bound) continue;
      pull += now.gap(neighbour.agent);
      ++trusted;
    }
    return now.own() + pull / trusted;
  }

  AgentModel draw(const DrawRequest& request) const override {
    return confident_agent(request.neighbours, request.draw(kBound));
  }

  std::unique_ptr<Learner> learner(const LearnerRequest& request) const override {
    return std::make_unique<BoundLearner>(request.transitions, margin_);
  }

  // The paper's Assumption 1(iv): with a wider bound the agent could pass for a DeGroot agent.
  bool admits(const AgentModel& model, const State& initial) const override {
    const double bound = model.parameter(kBound);
    return std::ranges::any_of(initial, [&](double opinion) { return bound < std::abs(opinion); });
  }

  const GatedMean* gated_mean() const override { return this; }

 private:
  std::string bound_parameter() const override { return kBound; }
  double distance(const Situation& now, int neighbour) const override {
    return std::abs(now.gap(neighbour));
  }

  double margin_;
};

}  // namespace

OPINFER_PLUGIN(plugin) {
  plugin.add_rule<HegselmannKrause>({
      .name = "hegselmann_krause",
      .summary = "Moves to the mean of those neighbours whose opinions are close to its own.",
      .parameters = {{kBound, {0, kUnlimited}, "Greatest distance at which a neighbour counts."}},
      .draws = {{kBound, {0.25, 0.25}, {0, kUnlimited}, "Each agent's confidence bound."}},
      .options = {{"bound_margin",
                   1e-6,
                   "A fitted bound stays this far below an ignored neighbour (the paper's eps_c).",
                   {1e-15, kUnlimited}}},
      .weighted = false,
      .complexity = 40,
  });
}
