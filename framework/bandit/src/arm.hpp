#pragma once

#include <compare>
#include <memory>
#include <optional>
#include <set>
#include <unordered_map>

#include "evidence.hpp"

namespace opinfer::bandit {

// The lower the better: first the validation error, then the number of edges.
struct Merit {
  double error = kUnlimited;  // Unlimited for a failed fit.
  int edges = 0;

  auto operator<=>(const Merit&) const = default;
};

// One rule for one agent, with its current estimate.
class Arm {
 public:
  Arm(const Evidence& evidence, int rule_index) : evidence_(evidence), rule_index_(rule_index) {}

  // Leaves the current estimate as it is.
  std::optional<AgentModel> fit(const FitRequest& request);
  // Fits the request, and adopts the result if it has more merit than the one to beat.
  void offer(const FitRequest& request);
  // Lets the next successful offer win, however good the current estimate is.
  void drop_guard() { merit_ = {}; }
  // True only the first time that it is asked about these neighbours.
  bool is_new_base(const Row& row) { return bases_.insert(row).second; }
  // Frees whatever the learner keeps to speed up its next fit.
  void release_learner() { learner_.reset(); }

  const LoadedRule& rule() const { return evidence_.request.rules[rule_index_]; }
  int rule_index() const { return rule_index_; }
  // Empty until a fit succeeds.
  const std::optional<AgentModel>& model() const { return model_; }
  Row row() const;
  Merit merit() const { return merit_; }
  double lowest_error() const { return lowest_error_; }
  // The validation error, or a large finite one after a failure.
  double finite_error() const;
  // Whether an estimate has ever reproduced the training transitions.
  bool has_fitted_training() const { return has_fitted_training_; }

 private:
  std::unique_ptr<Learner> learner_on(std::span<const Transition> transitions) const;
  std::optional<AgentModel> fit_as_asked(const FitRequest& request);
  Merit merit_of(const std::optional<AgentModel>& model) const;

  const Evidence& evidence_;
  int rule_index_;
  std::unique_ptr<Learner> learner_;
  // Most candidates come again. Only their merit is kept, since few of them are ever adopted.
  std::unordered_map<std::size_t, Merit> seen_;
  std::set<Row> bases_;
  std::optional<AgentModel> model_;
  Merit merit_;
  double lowest_error_ = kUnlimited;
  bool has_fitted_training_ = false;
};

}  // namespace opinfer::bandit
