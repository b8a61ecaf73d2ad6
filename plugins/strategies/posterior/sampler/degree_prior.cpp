#include "sampler/degree_prior.hpp"

#include "sampler/probability.hpp"

namespace opinfer::posterior {
namespace {

// A priori the mean degree is about this: networks of people are sparse.
constexpr double kPriorDegree = 4;
constexpr std::array kPopularity{0.0, 0.6, 1.3, 2.0, 3.0, 4.0, 6.0, 8.5};
// Of the agents in each grade. The tail is heavy, so that the data can make anyone a hub, even
// of a star that has no other edges.
constexpr std::array kPriorShare{1.0, 0.02, 3e-3, 1e-3, 4e-4, 2e-4, 2e-4, 3e-4};

double softplus(double log_odds) { return std::log1p(std::exp(log_odds)); }

}  // namespace

DegreePrior::DegreePrior(const Problem& problem, const SearchSpace& space)
    : agents_(problem.size()),
      knowledge_(problem.request.knowledge),
      pair_count_(space.informative_pairs),
      base_("network.log_odds", -std::log1p(problem.size() / kPriorDegree), 2) {
  for (int i = 0; i < problem.size(); ++i) agents_[i].exposure = space.agents[i].possible_sources;
  // An edge that the user gave says nothing on the density of the rest.
  for (const Pair& pair : space.pairs) {
    if (!is_given(pair)) continue;
    --pair_count_;
    --agents_[pair.target].exposure;
    if (!problem.directed()) --agents_[pair.source].exposure;
  }
  pair_count_ = std::max(pair_count_, 0.0);
  double sum = 0;
  double squares = 0;
  for (int i = 0; i < problem.size(); ++i) {
    sum += agents_[i].exposure;
    squares += square(agents_[i].exposure);
  }
  const double scale = std::sqrt(2 * pair_count_ / std::max(sum * sum - squares, 1.0));
  for (Agent& agent : agents_) agent.exposure *= scale;
  exposure_of_grade_[0] = sum * scale;
  for (int grade = 0; grade < kGrades; ++grade) {
    log_share_of_grade_[grade] = std::log(kPriorShare[grade]);
  }
}

double DegreePrior::change(const Pair& pair, int more) {
  if (is_given(pair)) return 0;
  edges_ += more;
  double log_odds = base_.value;
  for (const int end : {pair.source, pair.target}) {
    agents_[end].degree += more;
    log_odds += kPopularity[agents_[end].grade];
  }
  return more * log_odds;
}

// A mixture of two beta laws for the density: a network with a few neighbours for each agent, or
// next to no edge at all. The first weighs more in a larger group, since that has more pairs.
double DegreePrior::log_base_prior(double base) const {
  if (base_.is_pooled) return base_.log_prior(base);
  const auto log_beta = [&](double a, double b) {
    return a * base - (a + b) * softplus(base) + log_factorial(a + b - 1) - log_factorial(a - 1) -
           log_factorial(b - 1);
  };
  const double weight = 1 + 0.2 * agents_.size();
  constexpr double kPriorOfNoNetwork = 0.3;
  return log_sum_exp(std::array{std::log1p(-kPriorOfNoNetwork) +
                                    log_beta(weight, weight * (1 + agents_.size() / kPriorDegree)),
                                std::log(kPriorOfNoNetwork) + log_beta(1, 1 + pair_count_)});
}

double DegreePrior::log_density(double base) const {
  double sum = log_base_prior(base) + edges_ * base;
  std::array<double, kGrades> with_themselves{};
  for (const Agent& agent : agents_) {
    sum += agent.degree * kPopularity[agent.grade] + log_share_of_grade_[agent.grade];
    with_themselves[agent.grade] += square(agent.exposure);
  }
  for (int a = 0; a < kGrades; ++a) {
    for (int b = 0; b <= a; ++b) {
      const double pairs = exposure_of_grade_[a] * exposure_of_grade_[b];
      sum -= (a == b ? (pairs - with_themselves[a]) / 2 : pairs) *
             softplus(base + kPopularity[a] + kPopularity[b]);
    }
  }
  return sum;
}

void DegreePrior::draw_grade(Agent& agent, Random& random) {
  exposure_of_grade_[agent.grade] -= agent.exposure;
  std::array<double, kGrades> logs = log_share_of_grade_;
  for (int own = 0; own < kGrades; ++own) {
    logs[own] += agent.degree * kPopularity[own];
    for (int other = 0; other < kGrades; ++other) {
      if (exposure_of_grade_[other] < 1e-9) continue;
      logs[own] -= agent.exposure * exposure_of_grade_[other] *
                   softplus(base_.value + kPopularity[own] + kPopularity[other]);
    }
  }
  agent.grade = draw_index(logs, random);
  exposure_of_grade_[agent.grade] += agent.exposure;
}

void DegreePrior::update(Random& random) {
  constexpr double kHighestBase = 5;  // Beyond it the exposures would be too rough.
  for (Agent& agent : agents_) draw_grade(agent, random);
  metropolis_steps(6, base_.value, 2, random,
                   [&](double at) { return at < kHighestBase ? log_density(at) : kImpossible; });
}

}  // namespace opinfer::posterior
