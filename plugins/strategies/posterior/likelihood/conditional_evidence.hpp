#pragma once

#include <memory>
#include <span>
#include <vector>

#include "likelihood/coordinates.hpp"
#include "likelihood/state_shocks.hpp"
#include "sampler/priors.hpp"
#include "sampler/whitening.hpp"

namespace opinfer::posterior {

struct Explanation;

// The chain's present view of an agent's noise.
struct AgentNoise {
  const Whitening* whitening = nullptr;
  double level = 1;                     // In spreads, as is the next.
  double floor = 0;                     // By which the search is annealed.
  std::span<const double> undisturbed;  // Its moves, less the disturbances as last drawn.
};

// One agent's evidence under one rule, given the rule's sampled numbers. It is on the scale of
// AgentEvidence::score, so that any two rules can compete.
class ConditionalEvidence {
 public:
  virtual ~ConditionalEvidence() = default;

  virtual void set_noise(const AgentNoise& noise) = 0;
  virtual void set_coordinates(std::span<const double> z) = 0;
  // A standard normal deviate for the weight of each candidate; none where weights are not sampled.
  virtual std::span<double> deviates() { return {}; }

  // `many` says that other links will be asked for under the same coordinates.
  virtual double log_evidence(const Links& links, bool many) = 0;
  // No links can give more than this.
  virtual double ceiling() const { return 0; }
  // Whatever was integrated out is drawn, or without `random` is its mean. `firm` says that no
  // other rule comes near.
  virtual void explain(const Links& links, Random* random, bool firm, Explanation& explanation) = 0;
  // Under a rule for states: as StateShocks::update takes them.
  virtual Eigen::ArrayXXd state_probabilities(const Links& /*links*/) { return {}; }
};

// What such an evidence is made from. All of it must outlive the evidence.
struct EvidenceSource {
  const Problem& problem;
  const DesignMatrix& design;
  int rule;
  const Coordinates& coordinates;
  const RulePrior& prior;
  const StateShocks& shocks;
  double& work;
};

// For a rule that gives distributions: their likelihood, with the weights among the sampled
// numbers.
std::unique_ptr<ConditionalEvidence> chance_evidence(const EvidenceSource& source);
// For a rule that is linear given its nonlinear parameters: the rest is integrated out.
std::unique_ptr<ConditionalEvidence> shaped_evidence(const EvidenceSource& source);

}  // namespace opinfer::posterior
