#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "opinfer/bandit/bandit.hpp"

namespace opinfer::bandit {

// One agent's row of the adjacency matrix: 1, -1 or 0 for every agent.
using Row = std::vector<std::int8_t>;

// What all the arms of one agent share: its transitions, and what the user knows of it.
class Evidence {
 public:
  Evidence(const LearnRequest& learn_request, const BanditOptions& bandit_options, int index);

  std::span<const Transition> all() const { return transitions_; }
  std::span<const Transition> training() const { return all().first(training_count_); }
  // The training transitions themselves, where there are none to spare.
  std::span<const Transition> validation() const {
    return training_count_ < transitions_.size() ? all().subspan(training_count_) : all();
  }

  // Someone who skips a round or a few may well have been heard all the same. A transition in which
  // a neighbour does so can neither confirm a model nor refute it.
  bool anyone_skips() const { return anyone_skips_; }
  std::vector<Transition> without_skips(std::span<const Transition> transitions,
                                        const std::vector<Neighbour>& neighbours) const;
  // The root mean square error, on the transitions without skips if there are any.
  double error_of(const Rule& rule, const AgentModel& model,
                  std::span<const Transition> transitions) const;

  double error_floor() const { return options.error_floor * unit_; }
  // The error that stands for a failed fit, so that its reward is finite.
  double failure_error() const { return 1e3 * unit_; }
  // Whether an error of this size is negligible beside the agent's movement.
  bool is_explained(double error) const;

  // Whether the search may add or remove the edge from `other`.
  bool is_open(int other) const { return open_[other] != 0; }
  bool has_open_edge() const {
    return known.required.size() + known.excluded.size() + 1 < open_.size();
  }

  // Least squares on the neighbours in `row`, with their signs left to the learner.
  FitRequest fixed_on(const Row& row) const;
  // A sparse fit that keeps the positive entries of `row`, and shuns `banned` unless that is -1.
  FitRequest sparse_from(const Row& row, int banned = -1) const;

  const LearnRequest& request;
  const BanditOptions& options;
  const int agent;
  const AgentConstraints known;

 private:
  FitRequest request_for(Support support, const Row& row) const;
  bool skips(int other, const Transition& transition) const;

  std::vector<Transition> transitions_;
  std::size_t training_count_ = 0;
  bool anyone_skips_ = false;
  Row open_;
  double unit_ = 1;
  double movement_ = 0;
};

}  // namespace opinfer::bandit
