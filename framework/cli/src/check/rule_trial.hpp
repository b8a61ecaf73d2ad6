#pragma once

#include <optional>
#include <vector>

#include "checks.hpp"

namespace opinfer::cli::check {

// A rule beside data that it made. For a mere predictor, a built-in rule makes the data.
class RuleTrial {
 public:
  explicit RuleTrial(const Subject& subject, double missing = 0);
  RuleTrial(const RuleTrial&) = delete;
  RuleTrial& operator=(const RuleTrial&) = delete;

  const LoadedRule& rule() const { return rule_; }
  const Instance& group() const { return group_; }
  int size() const { return group_.model.size(); }
  const AgentModel& truth(int agent) const { return group_.model.agents[agent]; }
  const std::vector<Transition>& transitions(int agent) const { return transitions_[agent]; }

  // The agent's true neighbours, without their weights.
  FitRequest true_support(int agent) const;
  // A fit by a new learner of the rule under test, or of another.
  std::optional<AgentModel> fit(int agent, const FitRequest& request) const;
  std::optional<AgentModel> fit(int agent, const FitRequest& request, const LoadedRule& rule) const;
  // Whether `rule` reproduces all of the agent's updates from its true neighbours.
  bool is_explained_by(int agent, const LoadedRule& rule) const;
  // The model's x_i(t + 1) for each of the agent's transitions.
  std::vector<double> steps(int agent, const AgentModel& model, const LoadedRule& rule) const;

 private:
  LoadedRule rule_;
  Instance group_;
  std::vector<std::vector<Transition>> transitions_;
  std::uint64_t seed_;
  double exact_;
};

// The checks that need a simulator.
void check_recovery(const Subject& subject);
void check_distinct(const Subject& subject);
// The same two for a rule that is learned by its likelihood, which no fit reproduces exactly.
void check_recovery_by_likelihood(const Subject& subject, const RuleTrial& trial);
void check_distinct_by_likelihood(const Subject& subject, const RuleTrial& trial);

}  // namespace opinfer::cli::check
