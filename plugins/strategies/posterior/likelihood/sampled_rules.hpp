#pragma once

#include <memory>
#include <span>
#include <vector>

#include "likelihood/sampled_rule.hpp"

namespace opinfer::posterior {

class AgentEvidence;

// Those candidates of one chain whose evidence has no closed form.
class SampledRules {
 public:
  SampledRules(const Problem& problem, const SearchSpace& space, const Priors& priors,
               double& work);

  SampledRule& operator[](int rule) { return *rules_[rule]; }
  const StateShocks& shocks() const { return shocks_; }

  // As in AgentNoise. `whitening` and `undisturbed` must stay where they are.
  void set_noise(int agent, const Whitening& whitening, double level,
                 std::span<const double> undisturbed);
  // No score of the agent can be higher.
  double ceiling(int agent) const;

  // Renews the sampled numbers, and with them `variant_scores`, which go by agent and variant.
  void update(std::span<AgentEvidence> agents, std::vector<std::vector<double>>& variant_scores,
              double noise_floor, bool rehearsal, Random& random);

 private:
  void update_shocks(std::span<AgentEvidence> agents,
                     std::vector<std::vector<double>>& variant_scores, Random& random);

  const Problem& problem_;
  const Priors& priors_;
  double& work_;
  StateShocks shocks_;
  std::vector<std::unique_ptr<SampledRule>> rules_;  // By rule; null for the others.
  double noise_floor_ = 0;
};

}  // namespace opinfer::posterior
