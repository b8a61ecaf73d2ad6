// A model is learned from half of the data. If nobody influences anybody, its neighbours explain
// the other half no better than as many agents picked at random, so the rank of its likelihood
// among those of such random networks is a p-value.

#include "verdict/mixture_verdict.hpp"

#include <algorithm>
#include <cmath>

#include "problem/mathematics.hpp"

namespace opinfer::posterior {
namespace {

struct Halves {
  Panel learned;
  std::vector<int> first_tested;  // By trajectory: the first step that it leaves out.
};

// Every other discussion; of a single one, the first half.
Halves halves_of(const Panel& data) {
  Halves halves{data};
  halves.learned.trajectories.clear();
  const int topics = std::max<int>(data.topics.size(), 1);
  for (int k = 0; k < data.trajectories.size(); ++k) {
    const int times = data.trajectories[k].states.size();
    const int kept = data.trajectories.size() == topics ? (times + 1) / 2
                     : k / topics % 2 == 0              ? times
                                                        : 0;
    halves.first_tested.push_back(std::max(kept - 1, 0));
    if (kept > 0) halves.learned.trajectories.emplace_back(data.trajectories[k]).truncate(kept);
  }
  return halves;
}

bool follows_a_mixture(const AgentModel& agent, const RuleSet& rules) {
  return !agent.neighbours.empty() && find_rule(rules, agent.rule).info.by_likelihood;
}

// One agent's moves that the model has not seen.
class Examinee {
 public:
  Examinee(const Problem& problem, int agent, const Halves& halves, const Estimate& learned)
      : rule_(*find_rule(problem.request.rules, learned.model.agents[agent].rule).rule),
        model_(learned.model.agents[agent]),
        noise_(std::max(learned.agents[agent].noise.value_or(0), 1e-3 * problem.data_scale.spread)),
        floor_(0.05 / problem.data_scale.spread) {
    for (const Transition& row : problem.agents[agent].transitions) {
      if (row.step < halves.first_tested[row.trajectory]) continue;
      situations_.push_back(row.before);
      moves_.push_back(row.after);
    }
    next_.resize(moves_.size());
    for (int other = 0; other < problem.size(); ++other) {
      if (problem.known.at(other, agent) != EdgeStatus::kAbsent) others_.push_back(other);
    }
  }

  void pick_neighbours(Random& random) {
    for (int j = 0; j < std::min(model_.neighbours.size(), others_.size()); ++j) {
      std::swap(others_[j], others_[j + random.below(others_.size() - j)]);
      model_.neighbours[j].agent = others_[j];
    }
    std::ranges::sort(model_.neighbours, {}, &Neighbour::agent);
  }

  double log_likelihood() {
    for (Distribution& next : next_) next.clear();
    rule_.distributions(model_, situations_, next_);
    LogProduct product;
    for (int row = 0; row < moves_.size(); ++row) {
      double density = floor_;
      for (const Possibility& one : next_[row].possibilities()) {
        const double deviation = std::hypot(noise_, one.deviation);
        density += one.probability *
                   std::exp(-square((moves_[row] - one.opinion) / deviation) / 2) / deviation;
      }
      product.multiply(density / floor_);
    }
    return product.log();
  }

 private:
  const Rule& rule_;
  AgentModel model_;
  double noise_;
  double floor_;  // Of the density, so that a missed neighbour does not outweigh the found ones.
  std::vector<int> others_;
  std::vector<Situation> situations_;
  std::vector<double> moves_;
  std::vector<Distribution> next_;
};

double split_p_value(const Strategy& strategy, const Problem& problem) {
  constexpr double kEffort = 0.2;
  constexpr int kNetworks = 999;
  constexpr int kMostAgents = 100;
  const LearnRequest& whole = problem.request;
  const Halves halves = halves_of(whole.data);
  const Estimate learned = strategy.learn({.data = halves.learned,
                                           .rules = whole.rules,
                                           .knowledge = whole.knowledge,
                                           .seed = whole.seed,
                                           .effort = kEffort * whole.effort,
                                           .should_stop = whole.should_stop,
                                           .seconds_left = whole.seconds_left});
  std::vector<Examinee> examinees;
  double observed = 0;
  for (int i = 0; i < problem.size() && examinees.size() < kMostAgents; ++i) {
    if (!follows_a_mixture(learned.model.agents[i], whole.rules)) continue;
    observed += examinees.emplace_back(problem, i, halves, learned).log_likelihood();
  }
  Random random = Random(whole.seed).fork(kNetworks);
  int as_likely = 1;
  for (int network = 0; network < kNetworks; ++network) {
    double sum = 0;
    for (Examinee& examinee : examinees) {
      examinee.pick_neighbours(random);
      sum += examinee.log_likelihood();
    }
    as_likely += static_cast<int>(sum >= observed - 1e-9);
  }
  return as_likely / (kNetworks + 1.0);
}

}  // namespace

void strengthen_verdict(const Strategy& strategy, const Problem& problem, Estimate& estimate) {
  const RuleSet& rules = problem.request.rules;
  if (!estimate.influence || problem.is_discrete() ||
      std::ranges::none_of(problem.capabilities.rules, &Capability::by_likelihood)) {
    return;
  }
  const bool worth_testing =
      std::ranges::any_of(estimate.model.agents,
                          [&](const AgentModel& agent) { return follows_a_mixture(agent, rules); });
  InfluenceVerdict& verdict = *estimate.influence;
  // Bonferroni's bound, with most of the error left to the general test.
  const double of_split = worth_testing ? split_p_value(strategy, problem) / 0.2 : 1;
  verdict.p_value = std::min({verdict.p_value / 0.8, of_split, 1.0});
  verdict.method += ", and a model from half of the data against random networks on the rest";
  using enum InfluenceVerdict::Finding;
  if (of_split <= 0.05) verdict.finding = kNetwork;
  if (verdict.p_value > 0.05 && verdict.finding != kSourceOrMean) verdict.finding = kNone;
}

}  // namespace opinfer::posterior
