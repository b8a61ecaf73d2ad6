// The shares π of the rules under one condition, in a hierarchical Dirichlet model:
//
//   π ~ Dirichlet(½),   θ_g ~ Dirichlet(κ π) for group g,   agent i of g follows rule r with θ_gr.
//
// The concentration κ says how alike the groups are, and is learned. A plain mean of the agents'
// rule probabilities would not do: where the data say nothing it is the prior, with a narrow
// interval. The Gibbs sampler is that of Teh et al. (2006), section 5.3.

#include "rule_shares.hpp"

#include <Eigen/Core>
#include <algorithm>
#include <array>
#include <cmath>

#include "opinfer/core/parallel.hpp"
#include "replication.hpp"

namespace opinfer::study {
namespace {

constexpr int kShareDraws = 1000;

// By rule and agent, the likelihood: the rule's probability over the share that the rest of the
// group gives it, which stands in for the prior that the strategy used. Agents who follow nobody
// are left out, since any rule can stand still and the choice among them is the prior's.
Eigen::ArrayXXd rule_likelihoods(const Estimate& estimate, const std::vector<std::string>& rules) {
  Eigen::ArrayXXd probability = Eigen::ArrayXXd::Zero(rules.size(), estimate.model.size());
  for (int i = 0; i < probability.cols(); ++i) {
    const bool has_belief =
        !estimate.agents.empty() && !estimate.agents[i].rule_probabilities.empty();
    const ByName<double> beliefs = has_belief ? estimate.agents[i].rule_probabilities
                                              : ByName<double>{{estimate.model.agents[i].rule, 1}};
    for (int r = 0; r < rules.size(); ++r) {
      if (beliefs.contains(rules[r])) probability(r, i) = beliefs.at(rules[r]);
    }
  }
  const Eigen::ArrayXd counts = probability.rowwise().sum() + 1;
  // The small term keeps an agent whom no candidate explains.
  const Eigen::ArrayXXd likelihood = (probability + 1e-12) / ((-probability).colwise() + counts);
  std::vector<int> followers;
  for (int i = 0; i < probability.cols(); ++i) {
    if (!estimate.model.agents[i].neighbours.empty()) followers.push_back(i);
  }
  return likelihood(Eigen::seqN(0, rules.size()), followers);
}

template <typename Weights>
int draw_in_proportion(const Weights& weights, Random& random) {
  double left = random.uniform() * weights.sum();
  int index = static_cast<int>(weights.size()) - 1;
  while (index > 0 && (left -= weights[index]) >= 0) --index;
  return index;
}

// log of from (from + 1) ... (from + count - 1)
double log_rising(double from, double count) {
  double sum = 0;
  for (int k = 0; k < count; ++k) sum += std::log(from + k);
  return sum;
}

// `counts` is by rule and group.
double draw_concentration(const Eigen::ArrayXXd& counts, const Eigen::ArrayXd& shares,
                          Random& random) {
  constexpr std::array kConcentrations{1.0, 3.0, 10.0, 30.0, 100.0, 300.0};
  Eigen::ArrayXd logs = Eigen::ArrayXd::Zero(kConcentrations.size());
  for (int k = 0; k < logs.size(); ++k) {
    for (const auto& group : counts.colwise()) {
      logs[k] -= log_rising(kConcentrations[k], group.sum());
      for (int r = 0; r < shares.size(); ++r) {
        logs[k] += log_rising(kConcentrations[k] * shares[r], group[r]);
      }
    }
  }
  return kConcentrations[draw_in_proportion((logs - logs.maxCoeff()).exp().eval(), random)];
}

// Each agent's rule was either copied from its group, or drawn afresh from π. The fresh ones count.
Eigen::ArrayXd draw_shares(const Eigen::ArrayXXd& counts, const Eigen::ArrayXd& weights,
                           Random& random) {
  Eigen::ArrayXd shares(weights.size());
  for (int r = 0; r < shares.size(); ++r) {
    double fresh = 0.5;
    for (const double count : counts.row(r)) {
      for (int k = 0; k < count; ++k) fresh += random.chance(weights[r] / (weights[r] + k)) ? 1 : 0;
    }
    shares[r] = std::max(random.gamma(fresh), 1e-9);
  }
  return shares / shares.sum();
}

// Draws of π, by rule and draw.
Eigen::ArrayXXd sample_shares(const std::vector<Eigen::ArrayXXd>& groups, Random random) {
  const int rules = static_cast<int>(groups[0].rows());
  Eigen::ArrayXXd counts = Eigen::ArrayXXd::Zero(rules, groups.size());
  std::vector<std::vector<int>> followed(groups.size());
  double agents = 0;
  for (int g = 0; g < groups.size(); ++g) {
    for (const auto& likelihood : groups[g].colwise()) {
      ++counts(followed[g].emplace_back(draw_in_proportion(likelihood, random)), g);
      ++agents;
    }
  }
  constexpr int kWarmUp = 100;
  const int sweeps_per_draw = static_cast<int>(std::clamp(5000 / (agents + 1), 1.0, 8.0));
  Eigen::ArrayXd shares = Eigen::ArrayXd::Constant(rules, 1.0 / rules);
  Eigen::ArrayXXd draws(rules, kShareDraws);
  for (int draw = -kWarmUp; draw < kShareDraws; ++draw) {
    const double concentration = draw_concentration(counts, shares, random);
    for (int sweep = 0; sweep < sweeps_per_draw; ++sweep) {
      for (int g = 0; g < groups.size(); ++g) {
        for (int i = 0; i < followed[g].size(); ++i) {
          --counts(followed[g][i], g);
          followed[g][i] = draw_in_proportion(
              groups[g].col(i) * (counts.col(g) + concentration * shares), random);
          ++counts(followed[g][i], g);
        }
      }
      shares = draw_shares(counts, concentration * shares, random);
    }
    if (draw >= 0) draws.col(draw) = shares;
  }
  return draws;
}

void summarise_draws(const Eigen::ArrayXXd& draws, const std::vector<std::string>& rules,
                     Measures& measures) {
  const int tail = static_cast<int>(kTail * kShareDraws);
  for (int r = 0; r < rules.size(); ++r) {
    std::vector<double> sorted(draws.row(r).begin(), draws.row(r).end());
    std::ranges::sort(sorted);
    measures.rule_shares[rules[r]] = {draws.row(r).mean(),
                                      Range{sorted[tail], sorted[kShareDraws - 1 - tail]}};
  }
}

}  // namespace

void set_rule_shares(StoredStudy& study, const std::vector<const Estimate*>& estimates,
                     const Random& random) {
  ByName<std::vector<Eigen::ArrayXXd>> likelihoods;  // By condition and group.
  ByName<Eigen::ArrayXXd> draws;
  for (int k = 0; k < study.groups.size(); ++k) {
    likelihoods[study.groups[k].condition].push_back(rule_likelihoods(*estimates[k], study.rules));
    draws[study.groups[k].condition];
  }
  parallel_for(static_cast<int>(study.conditions.size()), [&](int c) {
    ConditionResult& condition = study.conditions[c];
    draws.at(condition.name) = sample_shares(likelihoods.at(condition.name), random.fork(c));
    summarise_draws(draws.at(condition.name), study.rules, condition.measures);
  });
  for (ConditionDifference& difference : study.differences) {
    summarise_draws(draws.at(difference.first) - draws.at(difference.second), study.rules,
                    difference.measures);
  }
}

}  // namespace opinfer::study
