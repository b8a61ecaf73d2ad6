#include "summary/refine.hpp"

#include <numeric>

#include "exact/span.hpp"
#include "opinfer/core/check.hpp"

namespace opinfer::posterior {

void set_coefficients(const Problem& problem, const Capability& capability,
                      std::vector<double> coefficients, Explanation& agent) {
  OPINFER_CHECK(capability.linear != nullptr);
  agent.model =
      linear_model(problem.capabilities, capability, agent.model.neighbours, coefficients);
  agent.coefficients = std::move(coefficients);
}

void refit_exact_agents(const Problem& problem, const std::vector<Variant>& variants,
                        std::vector<Explanation>& agents) {
  for (int i = 0; i < problem.size(); ++i) {
    Explanation& agent = agents[i];
    const int rule = variants[agent.variant].rule;
    const Capability& capability = problem.capabilities.rules[rule];
    if (agent.coefficients.empty() || agent.coefficients.size() >= problem.agents[i].size())
      continue;

    std::vector<int> sources;
    Links links;
    for (const Neighbour& neighbour : agent.model.neighbours) {
      links.push_back({static_cast<int>(sources.size()), neighbour.sign});
      sources.push_back(neighbour.agent);
    }
    const DesignMatrix design(problem, i, std::move(sources));
    std::vector<int> columns;
    std::vector<double> factors;
    design.terms(capability, links, columns, factors);
    // Rounding may put twice the resolution into each row, and so this much into their norm.
    const double tolerance =
        2 * problem.data_scale.resolution * std::sqrt(problem.agents[i].size());
    const Eigen::VectorXd change = design.columns.rightCols(1);
    const Span span(design.columns, columns, 1e4 * tolerance);
    if (span.size() < columns.size() || span.outside(change).norm() > tolerance) continue;

    const Eigen::VectorXd fitted = span.coefficients(change);
    for (int term = 0; term < factors.size(); ++term) factors[term] = fitted[term] / factors[term];
    Explanation refitted = agent;
    set_coefficients(problem, capability, std::move(factors), refitted);
    // The rule's constraints may have moved it again.
    refitted.errors = errors_of(problem, i, *problem.request.rules[rule].rule, refitted.model);
    if (std::ranges::all_of(refitted.errors,
                            [&](double error) { return std::abs(error) <= 2 * tolerance; })) {
      agent = std::move(refitted);
    }
  }
}

void discount_by_response(const Problem& problem, const std::vector<Variant>& variants,
                          const std::vector<double>& response_rates,
                          std::vector<Explanation>& agents) {
  for (int i = 0; i < problem.size(); ++i) {
    std::vector<double> coefficients = agents[i].coefficients;
    if (coefficients.empty() || response_rates[i] > 0.95) continue;
    for (double& coefficient : coefficients) coefficient *= response_rates[i];
    set_coefficients(problem, problem.capabilities.rules[variants[agents[i].variant].rule],
                     std::move(coefficients), agents[i]);
    agents[i].errors = errors_of(
        problem, i, *problem.request.rules[variants[agents[i].variant].rule].rule, agents[i].model);
  }
}

}  // namespace opinfer::posterior
