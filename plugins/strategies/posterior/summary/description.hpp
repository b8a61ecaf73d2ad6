#pragma once

#include <vector>

#include "model/state.hpp"

// A chain's state, as the results give it. Its coefficients must be drawn.
namespace opinfer::posterior {

AgentModel agent_model_in(const ChainState& state, const Agent& agent);
Model model_in(const ChainState& state);

// For each kind and input: probability 0 or 1, and the mean effect. The personal terms come last.
std::vector<DisturbanceBelief> disturbances_in(const ChainState& state);
bool is_about(const DisturbanceBelief& belief, const SharedTerm& term);

// What the disturbances of one kind add to the agent's moves, in spreads.
Eigen::VectorXd moves_by(const ChainState& state, const Agent& agent, Disturbance::Kind kind);

}  // namespace opinfer::posterior
