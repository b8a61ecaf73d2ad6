#pragma once

#include <vector>

#include "arm.hpp"

namespace opinfer::bandit {

enum class Verdict {
  kFits,
  kMisfit,     // The chosen model does not reproduce the agent's transitions.
  kFallback,   // No rule reproduced even the training transitions.
  kUnchecked,  // There was no transition to validate on.
  kUnobserved,
  kUnfitted,  // No learner gave any model.
};

struct Outcome {
  AgentModel model;
  Verdict verdict = Verdict::kFits;
};

// One agent's bandit. Line numbers are those of the paper's Algorithms 5 and 9.
class Player {
 public:
  Player(const LearnRequest& request, const BanditOptions& options, int agent);
  Player(const Player&) = delete;  // Its arms refer to its evidence.

  // Line 2: the sparse estimate under each rule.
  void start();
  // Lines 4 to 7.
  void choose(const ArmPolicy& policy, int iteration, Random random);
  // Lines 10 to 13: tries each single flip of `base`, or without one of the chosen arm's row.
  void flip_edges(const Row* base);
  // Lines 16 to 21 of Algorithm 9. claims[j] is what agent j's best estimate says of the edge.
  void settle_disputes(const Row& claims, Random random);
  // The Q update.
  void reward();
  Outcome finish();

  Row best_row() const { return arms_[least_error_arm()].row(); }
  // For each candidate rule; one that the agent may not follow counts as failed.
  std::vector<double> q_by_rule() const;
  std::vector<double> errors_by_rule() const;

 private:
  int greatest_q_arm() const;
  int least_error_arm() const;
  void try_flips(Arm& arm, Row row, Support support);
  void fall_back();
  AgentModel simplest_equal(int winner, const AgentModel& model, double error);
  bool stopped() const { return evidence_.request.should_stop(); }

  Evidence evidence_;
  std::vector<Arm> arms_;
  std::vector<double> q_;
  std::vector<int> pulls_;
  int chosen_ = 0;
};

}  // namespace opinfer::bandit
