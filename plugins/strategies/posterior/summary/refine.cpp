#include "summary/refine.hpp"

#include "evidence/rule_evidence.hpp"
#include "problem/general_fits.hpp"
#include "start/exact/confidence_bound.hpp"
#include "start/exact/span.hpp"
#include "summary/description.hpp"

namespace opinfer::posterior {

void refit_exactly(const ChainState& state, Agent& agent) {
  const Problem& problem = state.setting.problem;
  const int rule = state.variant_of(agent).rule;
  const Capability& capability = state.setting.capability(rule);
  const std::vector<Transition>& rows = problem.agents[agent.index].transitions;
  std::vector<int> sources;
  Links links;
  for (const Link link : agent.links) {
    links.push_back({static_cast<int>(sources.size()), link.sign});
    sources.push_back(state.setting.space.agents[agent.index].candidates[link.candidate]);
  }
  if (capability.bounded_confidence != nullptr) {
    agent.sampled[rule].coordinates = {
        std::log(best_bound(problem, *capability.bounded_confidence, agent.index, sources))};
    state.rule_of(agent).reset();
  }
  if (capability.linear == nullptr || agent.coefficients.size() == 0 ||
      agent.coefficients.size() >= rows.size())
    return;

  const DesignMatrix design(problem, agent.index, std::move(sources));
  std::vector<int> columns;
  std::vector<double> factors;
  design.terms(capability, links, columns, factors);

  // Rounding may put twice the resolution into each row, and so this much into their norm.
  const double tolerance = 2 * problem.data_scale.resolution * std::sqrt(rows.size());
  const Eigen::VectorXd moves = design.columns.rightCols(1);
  const Span span(design.columns, columns, 1e4 * tolerance);
  if (span.size() < columns.size() || span.outside(moves).norm() > tolerance) return;
  const Eigen::VectorXd kept =
      std::exchange(agent.coefficients, span.coefficients(moves).cwiseQuotient(as_vector(factors)));

  // The rule's constraints may move it again.
  std::vector<double> errors =
      errors_of(problem, rows, *problem.request.rules[rule].rule, agent_model_in(state, agent));
  if (as_vector(errors).cwiseAbs().maxCoeff() > 2 * tolerance) agent.coefficients = kept;
}

}  // namespace opinfer::posterior
