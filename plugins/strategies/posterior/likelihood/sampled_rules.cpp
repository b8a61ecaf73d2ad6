#include "likelihood/sampled_rules.hpp"

#include <algorithm>

#include "sampler/agent_evidence.hpp"
#include "sampler/probability.hpp"

namespace opinfer::posterior {

SampledRules::SampledRules(const Problem& problem, const SearchSpace& space, const Priors& priors,
                           double& work)
    : problem_(problem),
      priors_(priors),
      work_(work),
      shocks_(problem),
      rules_(problem.request.rules.size()) {
  for (int rule = 0; rule < rules_.size(); ++rule) {
    if (!problem.capabilities.rules[rule].is_sampled()) continue;
    rules_[rule] =
        std::make_unique<SampledRule>(problem, space, rule, priors.rules[rule], shocks_, work);
  }
}

void SampledRules::set_noise(int agent, const Whitening& whitening, double level,
                             std::span<const double> undisturbed) {
  for (const auto& rule : rules_) {
    if (rule) rule->evidence(agent).set_noise({&whitening, level, noise_floor_, undisturbed});
  }
}

double SampledRules::ceiling(int agent) const {
  double highest = 0;
  for (const auto& rule : rules_) {
    if (rule && !rule->is_dormant(agent))
      highest = std::max(highest, rule->evidence(agent).ceiling());
  }
  return highest;
}

// Given a rule drawn for each agent. All the candidates are rules for states.
void SampledRules::update_shocks(std::span<AgentEvidence> agents,
                                 std::vector<std::vector<double>>& variant_scores, Random& random) {
  std::vector<Eigen::ArrayXXd> untilted;
  for (int i = 0; i < agents.size(); ++i) {
    const int variant = draw_index(variant_scores[i], random);
    if (variant_scores[i][variant] == kImpossible) return;
    untilted.push_back(
        rules_[priors_.variants[variant].rule]->evidence(i).state_probabilities(agents[i].links()));
  }
  const double before = shocks_.size();
  work_ += shocks_.update(untilted, random);
  if (before == 0 && shocks_.size() == 0) return;
  for (int i = 0; i < agents.size(); ++i) variant_scores[i] = agents[i].variant_scores();
}

void SampledRules::update(std::span<AgentEvidence> agents,
                          std::vector<std::vector<double>>& variant_scores, double noise_floor,
                          bool rehearsal, Random& random) {
  noise_floor_ = noise_floor;
  if (shocks_.are_possible()) update_shocks(agents, variant_scores, random);
  for (int variant = 0; variant < priors_.variants.size(); ++variant) {
    const auto [rule, kind] = priors_.variants[variant];
    if (kind != Variant::kSampled) continue;
    std::vector<SampledRule::Standing> standings;
    std::vector<double> shares;
    for (int i = 0; i < agents.size(); ++i) {
      const bool may_follow = std::ranges::count(problem_.agents[i].rules, rule) > 0;
      shares.push_back(may_follow ? agents[i].log_share(variant, has_negative(agents[i].links()))
                                  : kImpossible);
      variant_scores[i][variant] = kImpossible;
      standings.push_back({agents[i].links(), shares[i] == kImpossible
                                                  ? kUnlimited
                                                  : log_sum_exp(variant_scores[i]) - shares[i]});
      // Barred by a negative edge, the rule stays fitted to the other links, ready to take over.
      if (!problem_.capabilities.rules[rule].takes_negative()) {
        std::erase_if(standings.back().links, [](Link link) { return link.sign < 0; });
      }
    }
    rules_[rule]->update(standings, rehearsal, random);
    for (int i = 0; i < agents.size(); ++i)
      variant_scores[i][variant] = shares[i] + rules_[rule]->log_evidence(i);
  }
}

}  // namespace opinfer::posterior
