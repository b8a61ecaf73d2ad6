#pragma once

#include <span>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/core/random.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer {

// The circumstances of a step.
struct Stepping {
  // Without it nothing is left to chance: everybody moves, to the mean of their distribution or to
  // its most likely state, and there is no noise.
  Random* random = nullptr;
  double process_noise = 0;  // Its standard deviation, in each update of a number.
  // The first topic's place in the learned data, for the disturbances; -1 for a new discussion.
  int trajectory = -1;
  // Each of these may be empty.
  std::vector<State> anchors;            // x(0) by topic, in the place of the first opinions.
  std::vector<bool> held;                // By agent: who keeps their opinion.
  std::vector<std::vector<int>> hidden;  // By agent: whom it cannot see.
};

// A mixed model joined to its rules, ready to run.
class Dynamics {
 public:
  // Throws InputError where an agent's rule is not in `rules`, or its model does not suit the rule.
  Dynamics(Model model, const RuleSet& rules);

  const Model& model() const { return model_; }

  bool is_discrete() const { return discrete_; }
  // Whether two runs without noise can differ.
  bool has_chance() const { return chance_; }
  // How many states before the present one a step can depend on, the anchors apart.
  int depth() const { return depth_; }

  // The law of x_i(t + 1): the agent's rule, shifted by the disturbances, and mixed with staying
  // put where the schedule may pass it over. `trajectory` is as in Disturbance::feature.
  Distribution forecast(const Situation& now, int trajectory = -1) const;

  // Appends x(t + 1) to a discussion, which is one trajectory for each topic. Its inputs may reach
  // into the future. Whoever is missing stays missing.
  void advance(std::span<Trajectory> discussion, const Stepping& stepping = {}) const;

  // x(t + 1) from x(t) and x(0) alone, with nothing left to chance.
  State step(const State& now, const State& anchors) const;

  // The steps + 1 states from `initial` on.
  Trajectory simulate(const State& initial, int steps) const;
  // The same, with Gaussian noise of this standard deviation added to every update.
  Trajectory simulate(const State& initial, int steps, double process_noise, Random& random) const;

 private:
  // An agent who moves in this step, and the only one it sees, or -1.
  struct Turn {
    int agent;
    int partner = -1;
  };

  std::vector<Turn> turns(const Trajectory& trajectory, const Stepping& stepping) const;
  double move(const Situation& now, Turn turn, const Stepping& stepping) const;

  Model model_;
  std::vector<std::shared_ptr<const Rule>> rules_;  // By agent, as is the next.
  std::vector<bool> by_likelihood_;
  bool discrete_ = false;
  bool chance_ = false;
  int depth_ = 0;
};

}  // namespace opinfer
