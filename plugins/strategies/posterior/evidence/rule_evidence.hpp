#pragma once

#include <memory>

#include "evidence/whitening.hpp"

namespace opinfer::posterior {

// What the rule adds to an agent's moves: mean + loadings z, with z standard normal a priori.
struct RulePrior {
  Eigen::VectorXd mean;
  Eigen::MatrixXd loadings;
};

// One agent under one variant. The first functions need the agent's evidence to be prepared. The
// others are about the agent's present links and values, and need nothing.
class RuleEvidence {
 public:
  virtual ~RuleEvidence() = default;

  // Forgets what it worked out from the opinions, the noise or the sampled values.
  virtual void reset() {}

  // The log probability of the moves given these links, less Whitening::log_normaliser(). Whatever
  // the variant can integrate out, it does.
  virtual double log_evidence(const Links& links) = 0;
  // The same for the present links, with all the sampled values as they stand.
  virtual double log_likelihood() = 0;
  // Draws the sampled values that log_evidence() has summed over.
  virtual void draw_summed_values(bool /*is_followed*/, Random& /*random*/) {}

  virtual const RulePrior& prior() = 0;
  // Sets the agent's coefficients from their deviates, under the last prior().
  virtual void set_coefficients() {}

  // The mean move under the drawn coefficients.
  virtual double move(const Situation& now) = 0;
  virtual AgentModel model() = 0;

  // For a rule of chance, which has its own law in the place of the normal noise.
  struct Chance {
    double log_density;
    double surprise;  // The move's distance from the mean, in standard deviations.
  };
  virtual double own_log_density() { return 0; }  // Of all the moves.
  virtual Chance chance_of(const Transition& /*row*/) { return {}; }
  virtual double draw_next(const Transition& /*row*/, Random& /*random*/) { return 0; }
  virtual double own_noise() const { return 0; }
  // By state and row, before any shock.
  virtual Eigen::ArrayXXd state_probabilities() { return {}; }
};

class Gram;

// What an evidence is made from. All of it must outlive the evidence.
struct EvidenceSource {
  ChainState& state;
  Agent& agent;
  const Whitening& whitening;  // With the disturbances integrated out.
  Variant variant;

  const std::vector<int>& candidates() const {
    return state.setting.space.agents[agent.index].candidates;
  }
  const Capability& capability() const { return state.setting.capability(variant.rule); }
  SampledValues& values() const { return agent.sampled[variant.rule]; }
  std::vector<Neighbour> neighbours(const Links& links) const {
    std::vector<Neighbour> result;
    result.reserve(links.size());
    for (const Link link : links) result.push_back({candidates()[link.candidate], link.sign});
    return result;
  }
};

// `gram` is shared by the agent's plain linear rules.
std::unique_ptr<RuleEvidence> linear_rule(const EvidenceSource& source, Gram& gram);
std::unique_ptr<RuleEvidence> gated_rule(const EvidenceSource& source);
std::unique_ptr<RuleEvidence> general_rule(const EvidenceSource& source);
std::unique_ptr<RuleEvidence> chance_rule(const EvidenceSource& source);

}  // namespace opinfer::posterior
