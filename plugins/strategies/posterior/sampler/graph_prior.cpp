#include "sampler/graph_prior.hpp"

#include "knob.hpp"
#include "sampler/priors.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// The mean degree is about exponential a priori, with this mean: networks of people are sparse.
constexpr double kPriorDegree = 4;

}  // namespace

GraphPrior::GraphPrior(const Problem& problem, const SearchSpace& space)
    : size_(problem.size()),
      directed_(problem.directed()),
      pair_count_(space.informative_pairs),
      log_odds_(-std::log1p(size_ / kPriorDegree)),
      negative_degree_(size_) {
  for (const LoadedRule& rule : problem.request.rules) {
    const NegativeEdges negative = rule.info.negative_edges;
    const double share = negative == NegativeEdges::kRequired ? 1 : negative == NegativeEdges::kAllowed ? 0.5 : 0;
    prior_members_ += share * kPriorAgentsPerRule;
    prior_others_ += (1 - share) * kPriorAgentsPerRule;
  }
}

double GraphPrior::change(const Pair& pair, int from, int to) {
  const int more_positive = static_cast<int>(to > 0) - static_cast<int>(from > 0);
  const int more_negative = static_cast<int>(to < 0) - static_cast<int>(from < 0);
  positive_edges_ += more_positive;
  double log_change = more_positive * log_odds_;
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

double GraphPrior::log_negative_part() const {
  const double members = negative_agents_;
  const double pairs = directed_ ? members * (size_ - 1) : members * (members - 1) / 2;
  return log_beta_binomial(members + prior_members_, size_ + prior_members_ + prior_others_) +
         log_beta_binomial(negative_edges_, pairs);
}

void GraphPrior::update(Random& random) {
  const double absent = pair_count_ - positive_edges_ - negative_edges_;
  const double weight = 1 + KNOB(PSEUDO, 0.2) * size_;
  const double density =
      draw_beta(weight + positive_edges_, weight * (1 + size_ / kPriorDegree) + absent, random);
  log_odds_ = std::log(density / (1 - density));
}

double GraphPrior::density() const { return 1 / (1 + std::exp(-log_odds_)); }

double GraphPrior::log_prior() const {
  return log_beta_binomial(positive_edges_, pair_count_) + log_negative_part();
}

}  // namespace opinfer::posterior
