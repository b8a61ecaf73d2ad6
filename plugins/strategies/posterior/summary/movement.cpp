#include "summary/movement.hpp"

#include <set>

#include "problem/mathematics.hpp"

#include "summary/description.hpp"

namespace opinfer::posterior {

ByName<double> movement_shares(const Outcome& outcome) {
  constexpr double kLargest = 4;  // In spreads: one outlier must not be all the movement.
  const Problem& problem = outcome.problem();
  const ChainState& state = outcome.state();
  std::set<Disturbance::Kind> kinds;
  for (const Disturbance& disturbance : outcome.point.model.disturbances)
    kinds.insert(disturbance.kind);

  ByName<double> squares{{"neighbours", 0}, {"anchor", 0}, {"noise", 0}};
  double total = 0;
  const auto add = [&](std::string_view name, const Eigen::VectorXd& moves) {
    const double sum = moves.cwiseAbs().cwiseMin(kLargest).squaredNorm();
    squares[std::string(name)] += sum;
    total += sum;
  };
  State alone(problem.size(), kMissing);
  for (int i = 0; i < problem.size(); ++i) {
    const AgentModel& model = outcome.point.model.agents[i];
    const Rule& rule = *find_rule(problem.request.rules, model.rule).rule;
    const Agent& agent = state.agents[i];
    Eigen::VectorXd with_others(agent.size());
    Eigen::VectorXd without_others(agent.size());
    Eigen::VectorXd left(agent.size());
    for (int row = 0; row < agent.size(); ++row) {
      Situation now = agent.rows[row].before;
      alone[i] = now.own();
      with_others[row] = (rule.step(model, now) - alone[i]) / problem.data_scale.spread;
      now.opinions = alone;
      without_others[row] = (rule.step(model, now) - alone[i]) / problem.data_scale.spread;
      left[row] = agent.moves[row] - with_others[row];
    }
    alone[i] = kMissing;
    add("neighbours", with_others - without_others);
    add("anchor", without_others);
    for (const Disturbance::Kind kind : kinds) {
      const Eigen::VectorXd moves = moves_by(state, agent, kind);
      add(disturbance_name(kind), moves);
      left -= moves;
    }
    add("noise", left);
  }
  if (!(total > 0)) return {};
  for (auto& [name, share] : squares) share /= total;
  return squares;
}

}  // namespace opinfer::posterior
