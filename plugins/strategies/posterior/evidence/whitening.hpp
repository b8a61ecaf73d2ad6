#pragma once

#include "evidence/random_effects.hpp"
#include "model/state.hpp"

namespace opinfer::posterior {

// An agent's moves, with its slips and some of its normal coefficients integrated out. A
// coefficient N(μ, τ²) on a feature f takes μ f from the moves, and is a random effect with the
// loading τ f. Add the personal terms first, if at all. See docs/model.md, "Evidence".
class Whitening {
 public:
  // Starts again, with the slips alone integrated out.
  void reset(ChainState& state, const Agent& agent);

  void add_personal_terms();
  void add_shared_terms();  // Those that act.
  // What the rule adds to the moves is mean + loadings z, with z standard normal.
  void add_rule(const Eigen::VectorXd& mean, const Eigen::MatrixXd& loadings);

  // The moves less the prior means of all that was added, not whitened.
  const Eigen::VectorXd& centred_moves() const { return centred_; }
  const RandomEffects& effects() const { return effects_; }

  // A Ref is a view, so the column changes though the Ref itself is constant.
  void apply(const Eigen::Ref<Eigen::VectorXd>& column) const {
    agent_->filter.apply(column);
    effects_.whiten(column);
  }
  Eigen::VectorXd whitened_moves() const;

  // The log density of errors is this, less half the sum of squares of the whitened ones.
  double log_normaliser() const;

 private:
  template <typename Feature>
  void add(int first_row, int rows, double mean, double deviation, const Feature& feature);

  ChainState* state_ = nullptr;
  const Agent* agent_ = nullptr;
  Eigen::VectorXd centred_;
  Eigen::VectorXd column_;
  RandomEffects effects_;
};

// Calls `visit(term, effect, trajectory)` for each of the agent's personal coefficients that its
// rows depend on, in the order in which they are integrated out. The trajectory is -1 for all.
template <typename Visit>
void for_each_personal_effect(const ChainState& state, const Agent& agent, const Visit& visit) {
  if (std::ranges::none_of(agent.personal, &PersonalValues::grade)) return;
  const int trajectories = state.setting.timeline.trajectories();
  for (int k = 0; k <= trajectories; ++k) {
    if (k < trajectories && agent.first_rows[k] == agent.first_rows[k + 1]) continue;
    for (int term = 0; term < agent.personal.size(); ++term) {
      const std::vector<PersonalEffect>& effects = state.setting.terms->personal[term].effects;
      for (int effect = 0; agent.personal[term].grade > 0 && effect < effects.size(); ++effect) {
        if (effects[effect].by_trajectory == (k < trajectories))
          visit(term, effect, k < trajectories ? k : -1);
      }
    }
  }
}

}  // namespace opinfer::posterior
