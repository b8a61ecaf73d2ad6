#pragma once

#include <cstdint>
#include <memory>
#include <vector>

#include "evidence/gram.hpp"
#include "evidence/rule_evidence.hpp"

namespace opinfer::posterior {

// How well sets of neighbours explain one agent, with its rule and coefficients integrated out:
//
//   Z(links) = Σ_u P(variant u | links) Z_u(links).
//
// Most agents plainly follow one or two variants, and scoring the others would take most of the
// time. So a sweep attends to the drawn variant, and to each other one with a chance q_u. Given
// that set, the links have the evidence Σ P(u | links) Z_u / q_u over it, and the chain keeps its
// target whatever the q are (Horvitz and Thompson, 1952).
class AgentEvidence {
 public:
  AgentEvidence(ChainState& state, Agent& agent);

  // Takes in the present opinions, noise, disturbances and sampled values.
  void prepare();

  void reset(int variant) {
    if (rules_[variant]) rules_[variant]->reset();
  }
  RuleEvidence& rule(int variant) { return *rules_[variant]; }

  // Whether the agent may follow the variant, with or without a negative edge.
  bool may_follow(int variant, bool negative) const;
  // log P(variant | links), for every variant.
  void log_shares(bool negative, std::vector<double>& logs) const;

  // Draws the set of variants for the sweeps that follow.
  void attend(Random& random);
  void attend_also(const AgentEvidence& other) {
    as_vector(plausible_) =
        as_vector(plausible_)
            .cwiseMax(Eigen::VectorXd::Map(other.plausible_.data(), plausible_.size()));
  }
  // log Z over that set. It is remembered until the next attend().
  double score(const Links& links);
  // Draws the variant among that set, given the present links.
  void draw_attended_variant(Random& random);

  // log Z_u for the present links; kImpossible for a variant that the agent may not follow.
  std::vector<double> log_evidences();
  // What all those leave out.
  double log_normaliser() const { return whitening_.log_normaliser(); }
  // Draws the variant from those, and returns the probabilities.
  std::vector<double> draw_variant(const std::vector<double>& log_evidences, Random& random);

 private:
  struct Remembered {
    std::uint64_t key = 0;
    double score = 0;
  };

  void score_attended(const Links& links);
  void follow(int variant, Random& random);

  ChainState& state_;
  Agent& agent_;
  Whitening whitening_;
  Gram gram_;
  std::vector<std::unique_ptr<RuleEvidence>> rules_;  // By variant; null if it is not the agent's.
  bool needs_negative_ = true;                        // Whether all its rules do.

  std::vector<double> plausible_;  // Each variant's probability, averaged during the warm-up.
  std::array<std::vector<double>, 2> log_weights_;  // log(P / q), without and with a negative edge.
  std::vector<double> logs_;
  std::vector<Remembered> memory_;
  std::uint64_t epoch_ = 0;  // A new random number makes it forget.
};

}  // namespace opinfer::posterior
