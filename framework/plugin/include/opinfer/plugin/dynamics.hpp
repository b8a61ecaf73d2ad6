#pragma once

#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/core/random.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer {

// A mixed model joined to its rules, ready to run.
class Dynamics {
 public:
  // Throws InputError where an agent's rule is not in `rules`, or its model does not suit the rule.
  Dynamics(Model model, const RuleSet& rules);

  const Model& model() const { return model_; }

  // x(t + 1) from x(t) and x(0). Whoever is missing stays missing.
  State step(const State& now, const State& anchors) const;

  // The steps + 1 states from `initial` on.
  Trajectory simulate(const State& initial, int steps) const;
  // The same, with Gaussian noise of this standard deviation added to every update.
  Trajectory simulate(const State& initial, int steps, double process_noise, Random& random) const;

 private:
  Model model_;
  std::vector<std::shared_ptr<const Rule>> rules_;  // By agent.
};

}  // namespace opinfer
