#include "summary/point_estimate.hpp"

#include <ranges>

#include "evidence/agent_evidence.hpp"
#include "problem/quantile.hpp"
#include "summary/description.hpp"
#include "summary/refine.hpp"

namespace opinfer::posterior {
namespace {

// The cut that is best for F1 is half of the F1 that it reaches (Lipton et al., 2014), so about 0.4
// where a network is surely there. Where hardly any link is sure there may be none at all, and an
// invented edge is the worse fault.
double automatic_threshold(const Pooled& pooled) {
  constexpr double kLucky = 2;  // Among round answers, a pair or two may coincide.
  const double sure_share = std::max(pooled.sure_links - kLucky, 0.0) / (pooled.expected_links + 1);
  return std::lerp(0.75, 0.4, std::min(1.0, 8 * sure_share));
}

// The probable edges, made to agree with the agents' probable rules on where edges are negative.
std::vector<PairState> probable_graph(const Setting& setting, const Pooled& pooled,
                                      double threshold) {
  const auto negative_edges_of = [&](int agent) {
    const std::vector<double>& rules = pooled.rules[agent];
    return setting.capability(std::ranges::max_element(rules) - rules.begin()).negative_edges;
  };
  // What an edge of this sign gains over none.
  const auto gain = [&](SignOdds odds, int target, int sign) -> double {
    const double negative = negative_edges_of(target) == NegativeEdges::kNever ? 0 : odds.negative;
    if (sign == 0) return 0;
    return (sign < 0) == (negative > odds.positive) ? odds.positive + negative - threshold : -1;
  };
  std::vector<PairState> states;
  states.reserve(pooled.odds.size());
  for (int index = 0; index < pooled.odds.size(); ++index) {
    const Pair& pair = setting.space.pairs[index];
    states.push_back(std::ranges::max(pair.states(), {}, [&](PairState state) {
      return gain(pooled.odds[index][0], pair.target, state.forward) +
             gain(pooled.odds[index][1], pair.source, state.backward);
    }));
  }
  // The data may show that an agent has a negative edge, but not which. It then gets its likeliest
  // one, if the rules that need one are together as probable as an edge must be.
  for (int i = 0; i < setting.problem.size(); ++i) {
    double needs_one = 0;
    for (int rule = 0; rule < pooled.rules[i].size(); ++rule) {
      if (setting.capability(rule).negative_edges == NegativeEdges::kRequired)
        needs_one += pooled.rules[i][rule];
    }
    const std::vector<int>& pairs = setting.space.agents[i].pairs;
    const auto has_it = [&](int index) {
      return setting.space.pairs[index].seen_by(i, states[index]).forward < 0;
    };
    if (needs_one < threshold || negative_edges_of(i) != NegativeEdges::kRequired ||
        pairs.empty() || std::ranges::any_of(pairs, has_it))
      continue;
    const auto with_it = [&](int index) {
      const Pair& pair = setting.space.pairs[index];
      const bool is_mutual =
          negative_edges_of(pair.source + pair.target - i) != NegativeEdges::kNever &&
          pooled.odds[index][pair.target == i ? 1 : 0].negative >
              pooled.odds[index][pair.target == i ? 0 : 1].negative / 2;
      return pair.with_edge_into(i, -1, is_mutual ? PairState{-1, -1} : PairState{});
    };
    const auto merit = [&](int index) -> double {
      const Pair& pair = setting.space.pairs[index];
      const bool spoils_other =
          pair.seen_by(i, with_it(index)).backward < 0 &&
          negative_edges_of(pair.source + pair.target - i) == NegativeEdges::kNever;
      return spoils_other ? 0 : pooled.odds[index][pair.target == i ? 0 : 1].negative;
    };
    const int best = std::ranges::max(pairs, {}, merit);
    if (merit(best) > 0) states[best] = with_it(best);
  }
  return states;
}

// Chains may disagree on whether edges or disturbances explain the moves. The series of the model
// must be those that go with its edges.
Chain& closest_chain(Sampled& sampled, const std::vector<PairState>& graph) {
  const auto distance = [&](const ChainDraws& draws) {
    double sum = 0;
    for (int pair = 0; pair < graph.size(); ++pair) {
      sum += std::abs(draws.odds[pair][0].present() - std::abs(graph[pair].forward)) +
             std::abs(draws.odds[pair][1].present() - std::abs(graph[pair].backward));
    }
    return sum;
  };
  return *sampled.chains[std::ranges::min_element(sampled.draws, {}, distance) -
                         sampled.draws.begin()];
}

void set_structure(Chain& chain, const Pooled& pooled, const std::vector<PairState>& graph) {
  ChainState& state = chain.state;
  state.phase = Phase::kConditional;
  for (int k = 0; k < chain.parameters.size(); ++k)
    chain.parameters[k]->value = pooled.parameters[k].mean;
  for (int pair = 0; pair < graph.size(); ++pair) state.set_pair(pair, graph[pair]);
  for (int k = 0; k < state.terms.size(); ++k) {
    const SharedTerm& term = state.setting.terms->shared[k];
    const bool is_probable =
        std::ranges::any_of(pooled.disturbances, [&](const DisturbanceBelief& belief) {
          return is_about(belief, term) && belief.probability > 0.5;
        });
    state.terms[k].acts = is_probable && (state.terms[k].acts || !term.has_series());
  }
  for (Agent& agent : state.agents) {
    const AgentMeans& means = pooled.agents[agent.index];
    agent.log_level = means.log_level;
    for (int k = 0; k < agent.personal.size(); ++k) {
      int& grade = agent.personal[k].grade;
      grade = means.personal[k] <= 0.5 ? 0
              : grade > 0              ? grade
                                       : Priors::kPersonalStrengths.size() / 2;
    }
  }
  state.given_no_coefficients();
  chain.refresh();

  // The most probable rule that suits these edges, and the variant of it that fits them best.
  for (Agent& agent : state.agents) {
    AgentEvidence& evidence = state.evidence(agent.index);
    const std::vector<double> logs = evidence.log_evidences();
    const auto merit = [&](int variant) {
      if (logs[variant] == kImpossible) return std::pair(-1.0, kImpossible);
      return std::pair(pooled.rules[agent.index][state.setting.variants[variant].rule],
                       logs[variant] + state.log_shares[variant]);
    };
    agent.variant = std::ranges::max(std::views::iota(0, static_cast<int>(logs.size())), {}, merit);
    evidence.rule(agent.variant).draw_summed_values(true, chain.random);
  }
}

// The running means of the numbers of a chain whose structure stands still. Sampled values get
// their medians, since the mean of two bounds that fit need not fit.
class Averages {
 public:
  void add(ChainState& state) {
    const double weight = 1.0 / ++count_;
    const auto average = [&](auto& mean, const auto& value) {
      if (count_ == 1) mean = value;
      mean += weight * (value - mean);
    };
    agents_.resize(state.agents.size());
    series_.resize(state.terms.size());
    for (Agent& agent : state.agents) {
      OfAgent& own = agents_[agent.index];
      draw_coefficients(state, agent, nullptr);
      average(own.coefficients, agent.coefficients);
      average(own.loadings, agent.loadings);
      own.personal.resize(agent.personal.size());
      for (int k = 0; k < agent.personal.size(); ++k)
        average(own.personal[k], agent.personal[k].deviates);
      own.sampled.push_back(agent.sampled[state.variant_of(agent).rule]);
    }
    for (int k = 0; k < series_.size(); ++k) average(series_[k], state.terms[k].series);
    state.given_no_coefficients();
  }

  void apply(ChainState& state) const {
    for (int k = 0; k < series_.size(); ++k) state.terms[k].series = series_[k];
    for (Agent& agent : state.agents) {
      const OfAgent& own = agents_[agent.index];
      agent.coefficients = own.coefficients;
      agent.loadings = own.loadings;
      for (int k = 0; k < agent.personal.size(); ++k) agent.personal[k].deviates = own.personal[k];
      std::vector<double> values(count_);
      for (const auto field : {&SampledValues::coordinates, &SampledValues::weight_deviates}) {
        std::vector<double>& medians = agent.sampled[state.variant_of(agent).rule].*field;
        for (int k = 0; k < medians.size(); ++k) {
          for (int draw = 0; draw < count_; ++draw) values[draw] = (own.sampled[draw].*field)[k];
          medians[k] = median_of(values);
        }
      }
      state.rule_of(agent).reset();
    }
  }

 private:
  struct OfAgent {
    Eigen::VectorXd coefficients;
    Eigen::VectorXd loadings;
    std::vector<Eigen::MatrixXd> personal;
    std::vector<SampledValues> sampled;
  };

  int count_ = 0;
  std::vector<OfAgent> agents_;
  std::vector<Eigen::VectorXd> series_;
};

}  // namespace

PointEstimate point_estimate(Sampled& sampled, const Pooled& pooled, double threshold) {
  const Setting& setting = sampled.chains.front()->state.setting;
  const std::vector<PairState> graph =
      probable_graph(setting, pooled, threshold > 0 ? threshold : automatic_threshold(pooled));
  PointEstimate point{closest_chain(sampled, graph)};
  ChainState& state = point.chain.state;
  set_structure(point.chain, pooled, graph);

  // Given the structure the chain mixes quickly, so a small part of the run's length will do.
  const int iterations =
      std::min(sampled.draws.front().iterations / 4, setting.tuning.conditional_iterations);
  const int burn_in = iterations / 4;
  const int kept = (iterations - burn_in) | 1;  // Odd, so that a median is a draw.
  Averages averages;
  point.draws.resize(state.agents.size());
  for (int done = 0; done < burn_in + kept; ++done) {
    const bool is_hurried = setting.problem.should_stop();
    if (!is_hurried) point.chain.iterate();
    if (done < burn_in && !is_hurried) continue;
    state.given_slips(point.chain.random);
    for (const Agent& agent : state.agents)
      point.draws[agent.index].push_back(agent_model_in(state, agent));
    averages.add(state);
    if (is_hurried) break;
  }
  // Intervals need more draws than a short run gives, and those of linear coefficients are cheap.
  const int wanted =
      sampled.finished ? setting.tuning.interval_draws : setting.tuning.interval_draws / 2;
  for (Agent& agent : state.agents) {
    std::vector<AgentModel>& draws = point.draws[agent.index];
    while (agent.deviates.size() > 0 && draws.size() < wanted) {
      draw_coefficients(state, agent, &point.chain.random);
      draws.push_back(agent_model_in(state, agent));
    }
  }
  averages.apply(state);

  // An agent who updates in a share p of its rounds has the mean move p X w. The rate of rests is
  // at its mean log odds. Whoever has nothing to respond to looks the same at rest, so is not
  // counted.
  for (Agent& agent : state.agents) {
    const bool can_rest =
        state.has_normal_errors(agent) &&
        (!agent.links.empty() || std::ranges::any_of(state.terms, &TermValues::acts));
    const double updates =
        (1 - pooled.agents[agent.index].repeats) * (1 - (can_rest ? state.rest_rate : 0));
    point.unchanged += (1 - updates) / state.agents.size();
    if (updates < 1 - setting.tuning.least_unchanged) {
      agent.loadings *= updates;
      agent.coefficients *= updates;
    }
    if (agent.is_exact || setting.is_exact) refit_exactly(state, agent);
  }
  point.model = model_in(state);
  return point;
}

}  // namespace opinfer::posterior
