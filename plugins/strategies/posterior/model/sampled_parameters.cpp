// The numbers of one rule that cannot be integrated out. Each is a coordinate on the whole line,
//
//   z_i ~ Logistic(centre, scale),
//
// and a shared one has z_i = centre. The weight of each possible edge has a standard normal
// deviate. Values that explain nothing follow their prior, and are integrated out while the law
// moves.

#include "evidence/agent_evidence.hpp"
#include "model/blocks.hpp"

namespace opinfer::posterior {
namespace {

double log_logistic_density(double value, LogisticLaw law) {
  const double z = std::abs(value - law.centre) / law.scale;
  return -z - 2 * std::log1p(std::exp(-z)) - std::log(law.scale);
}

class SampledParameters : public Block {
 public:
  SampledParameters(ChainState& state, int rule)
      : state_(state),
        rule_(rule),
        variant_(std::ranges::find(state.setting.variants, rule, &Variant::rule) -
                 state.setting.variants.begin()),
        coordinates_(state.setting.coordinates[rule]),
        is_bound_(state.setting.variants[variant_].kind == Variant::kGated),
        laws_(state.coordinate_laws[rule]),
        walks_(state.agents.size(), std::vector<RandomWalk>(coordinates_.size() + 1)) {
    const Priors& priors = state.setting.priors;
    laws_.resize(coordinates_.size());
    for (int k = 0; k < coordinates_.size(); ++k) {
      const std::string own = state.setting.rule_name(rule) +
                              (is_bound_ ? ".log_bound" : ".coordinate_" + std::to_string(k));
      Numbers& law =
          numbers_.emplace_back(Numbers{{own, is_bound_ ? priors.bound : priors.parameter_centre},
                                        {own + "_spread", priors.parameter_scale}});
      law.centre.value += coordinates_.start()[k];
    }
    const bool has_weights = state.setting.capability(rule).by_likelihood &&
                             state.setting.problem.request.rules[rule].info.weighted;
    for (Agent& agent : state.agents) {
      SampledValues& values = agent.sampled[rule];
      for (int k = values.coordinates.size(); k < numbers_.size(); ++k)
        values.coordinates.push_back(numbers_[k].centre.value);
      if (has_weights)
        values.weight_deviates.resize(state.setting.space.agents[agent.index].pairs.size());
    }
  }

  std::string name() const override { return state_.setting.rule_name(rule_) + ".parameters"; }

  std::vector<Parameter*> parameters() override {
    std::vector<Parameter*> list;
    for (int k = 0; k < numbers_.size(); ++k) {
      list.push_back(&numbers_[k].centre);
      if (!coordinates_.is_shared(k)) list.push_back(&numbers_[k].log_scale);
    }
    return list;
  }

  void refresh() override {
    for (int k = 0; k < numbers_.size(); ++k) {
      const bool is_shared = coordinates_.is_shared(k);
      laws_[k] = {numbers_[k].centre.value, is_shared ? 0 : std::exp(numbers_[k].log_scale.value)};
      if (!is_shared) continue;
      for (Agent& agent : state_.agents) agent.sampled[rule_].coordinates[k] = laws_[k].centre;
    }
    state_.outdate_rule(variant_);
  }

  double log_density() override {
    double sum = log_prior_of_parameters();
    for (const Agent& agent : state_.agents) {
      if (agent.variant != variant_) continue;
      const SampledValues& values = agent.sampled[rule_];
      for (int k = 0; k < laws_.size(); ++k)
        sum += laws_[k].scale > 0 ? log_logistic_density(values.coordinates[k], laws_[k]) : 0;
      if (values.weight_deviates.empty()) continue;
      for (const Link link : agent.links)
        sum += log_standard_normal(values.weight_deviates[link.candidate]);
    }
    return sum;
  }

  void draw_from_prior(Random& random) override {
    draw_parameters(random);
    for (Agent& agent : state_.agents) draw_values(agent, random);
    state_.outdate_rule(variant_);
  }

  void update(Random& random) override {
    state_.given_no_coefficients();
    // While annealing, the rule is fitted to everybody, so that it is at its best when it competes.
    const bool rehearses = state_.phase <= Phase::kAnnealing && !is_bound_;
    std::vector<Member> followers;
    std::vector<Member> understudies;
    std::vector<Agent*> others;
    for (Agent& agent : state_.agents) {
      const bool follows = agent.variant == variant_;
      AgentEvidence& evidence = state_.evidence(agent.index);
      if (!follows && !(rehearses && evidence.may_follow(variant_, has_negative(agent.links)))) {
        others.push_back(&agent);
        continue;
      }
      Member member{agent, agent.sampled[rule_], evidence.rule(variant_)};
      member.log_likelihood = evaluate(member);
      step_values(member, random);
      (follows ? followers : understudies).push_back(member);
    }
    // Before the first edge, the law would be bent to do the neighbours' work.
    if (state_.phase != Phase::kDisturbancesFirst && state_.phase != Phase::kConditional)
      update_laws(followers.empty() ? understudies : followers, random);
    for (Agent* agent : others) draw_values(*agent, random);
    refresh();
  }

  void report(Statistics& statistics) override {
    const SampledValues& values = state_.agents.front().sampled[rule_];
    for (int k = 0; k < laws_.size(); ++k)
      statistics.emplace_back(numbers_[k].centre.name + ".first", values.coordinates[k]);
  }

 private:
  struct Numbers {
    Parameter centre;
    Parameter log_scale;
    RandomWalk shift;
    RandomWalk stretch;
  };
  struct Member {
    Agent& agent;
    SampledValues& values;
    RuleEvidence& evidence;
    double log_likelihood = 0;
  };

  static double evaluate(const Member& member) {
    member.evidence.reset();
    const double log_likelihood = member.evidence.log_likelihood();
    return std::isnan(log_likelihood) ? kImpossible : log_likelihood;
  }

  void draw_values(Agent& agent, Random& random) const {
    SampledValues& values = agent.sampled[rule_];
    for (int k = 0; k < laws_.size(); ++k) {
      const double share = random.uniform({1e-15, 1});
      values.coordinates[k] = laws_[k].centre + laws_[k].scale * std::log(share / (1 - share));
    }
    for (double& deviate : values.weight_deviates) deviate = random.normal();
  }

  // A Metropolis step on each of the agent's own coordinates, and on the weight of each link.
  void step_values(Member& member, Random& random) {
    const auto step = [&](double& value, double scale, RandomWalk& walk, const auto& log_prior) {
      const double before = std::exchange(value, value + scale * walk.draw(random));
      const double proposed = evaluate(member);
      const bool accepted =
          accepts(proposed - member.log_likelihood + log_prior(value) - log_prior(before), random);
      if (state_.is_adapting()) walk.adapt(accepted);
      if (accepted) {
        member.log_likelihood = proposed;
      } else {
        value = before;
      }
    };
    std::vector<RandomWalk>& walks = walks_[member.agent.index];
    for (int k = 0; k < laws_.size(); ++k) {
      if (laws_[k].scale == 0) continue;
      step(member.values.coordinates[k], 2 * laws_[k].scale, walks[k],
           [&](double at) { return log_logistic_density(at, laws_[k]); });
    }
    auto link = member.agent.links.begin();
    for (int candidate = 0; candidate < member.values.weight_deviates.size(); ++candidate) {
      double& deviate = member.values.weight_deviates[candidate];
      if (link == member.agent.links.end() || link->candidate != candidate) {
        deviate = random.normal();
        continue;
      }
      step(deviate, 1, walks.back(), log_standard_normal);
      ++link;
    }
  }

  void update_laws(std::vector<Member>& members, Random& random) {
    if (members.empty()) {
      if (state_.phase > Phase::kAnnealing) draw_parameters(random);
      return;
    }
    for (int k = 0; k < laws_.size(); ++k) {
      move_together(k, false, members, random);
      if (coordinates_.is_shared(k)) continue;
      move_together(k, true, members, random);
      // Given the agents' values, which is quick where the data pin those down.
      for (Parameter* number : {&numbers_[k].centre, &numbers_[k].log_scale}) {
        number->update(state_.is_adapting(), random, [&] {
          laws_[k] = {numbers_[k].centre.value, std::exp(numbers_[k].log_scale.value)};
          double sum = 0;
          for (const Member& member : members)
            sum += log_logistic_density(member.values.coordinates[k], laws_[k]);
          return sum;
        });
      }
    }
  }

  // Shifts or stretches the law and all the agents' values with it, which is quick where the data
  // say little on each (Yu and Meng, 2011).
  void move_together(int k, bool stretches, std::vector<Member>& members, Random& random) {
    Parameter& number = stretches ? numbers_[k].log_scale : numbers_[k].centre;
    RandomWalk& walk = stretches ? numbers_[k].stretch : numbers_[k].shift;
    const double step = walk.draw(random) / 2;
    const double centre = laws_[k].centre;
    double log_ratio = number.log_prior(number.value + step) - number.log_prior(number.value);
    std::vector<std::pair<double, double>> before;
    before.reserve(members.size());
    for (Member& member : members) {
      double& z = member.values.coordinates[k];
      before.emplace_back(z, member.log_likelihood);
      z = stretches ? centre + std::exp(step) * (z - centre) : z + step;
      member.log_likelihood = evaluate(member);
      log_ratio += member.log_likelihood - before.back().second;
    }
    const bool accepted = accepts(log_ratio, random);
    if (state_.is_adapting()) walk.adapt(accepted);
    if (accepted) {
      number.value += step;
      laws_[k] = {numbers_[k].centre.value, laws_[k].scale * (stretches ? std::exp(step) : 1)};
      return;
    }
    for (int i = 0; i < members.size(); ++i)
      std::tie(members[i].values.coordinates[k], members[i].log_likelihood) = before[i];
  }

  ChainState& state_;
  int rule_;
  int variant_;
  const Coordinates& coordinates_;
  bool is_bound_;
  std::vector<LogisticLaw>& laws_;
  std::vector<Numbers> numbers_;
  std::vector<std::vector<RandomWalk>>
      walks_;  // By agent and coordinate, and last for the weights.
};

}  // namespace

void add_sampled_parameters(ChainState& state, Blocks& blocks) {
  for (int rule = 0; rule < state.setting.coordinates.size(); ++rule) {
    if (state.setting.coordinates[rule].size() > 0)
      blocks.push_back(std::make_unique<SampledParameters>(state, rule));
  }
}

}  // namespace opinfer::posterior
