#include "sampler/graph_prior.hpp"

#include "sampler/probability.hpp"

namespace opinfer::posterior {

GraphPrior::GraphPrior(const Problem& problem, const SearchSpace& space)
    : size_(problem.size()),
      directed_(problem.directed()),
      positive_(problem, space),
      negative_degree_(size_) {
  constexpr double kPriorAgentsPerRule = 4;
  for (const LoadedRule& rule : problem.request.rules) {
    const NegativeEdges negative = rule.info.negative_edges;
    const double share = negative == NegativeEdges::kRequired  ? 1
                         : negative == NegativeEdges::kAllowed ? 0.5
                                                               : 0;
    prior_members_ += share * kPriorAgentsPerRule;
    prior_others_ += (1 - share) * kPriorAgentsPerRule;
  }
}

double GraphPrior::change(const Pair& pair, int from, int to) {
  const int more_positive = static_cast<int>(to > 0) - static_cast<int>(from > 0);
  const int more_negative = static_cast<int>(to < 0) - static_cast<int>(from < 0);
  double log_change = positive_.change(pair, more_positive);
  if (more_negative != 0) {
    log_change -= log_negative_part();
    negative_edges_ += more_negative;
    const auto count = [&](int agent) {
      negative_agents_ -= static_cast<int>(negative_degree_[agent] > 0);
      negative_degree_[agent] += more_negative;
      negative_agents_ += static_cast<int>(negative_degree_[agent] > 0);
    };
    count(pair.target);
    if (!directed_) count(pair.source);
    log_change += log_negative_part();
  }
  return log_change;
}

// Let M of the n agents have a negative edge, and let E of the Q pairs among them be negative.
// Integrating over the share of such agents, and over the density among them, gives
//
//   B(M + α₁ + 1, n - M + α₀ + 1) B(E + 1, Q - E + 1),
//
// with B the beta function. If directed, M counts the targets, whose sources may be anybody.
double GraphPrior::log_negative_part() const {
  const double members = negative_agents_;
  const double pairs = directed_ ? members * (size_ - 1) : members * (members - 1) / 2;
  return log_beta_binomial(members + prior_members_, size_ + prior_members_ + prior_others_) +
         log_beta_binomial(negative_edges_, pairs);
}

}  // namespace opinfer::posterior
