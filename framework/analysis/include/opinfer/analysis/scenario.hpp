#pragma once

#include <map>
#include <memory>
#include <utility>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer {

// Where a model is rolled forward from, and what is done to the group on the way.
struct Scenario {
  State start;                           // Whoever is missing takes no part.
  State anchors;                         // x(0); where empty or missing, the start itself.
  std::map<int, double> held;            // Agents who stay at an opinion from the start on.
  std::vector<std::pair<int, int>> cut;  // (source, target): the target no longer sees the source.

  bool intervenes() const { return !held.empty() || !cut.empty(); }
};

// Goes on from the last state in which anybody was observed.
Scenario continuation_of(const Trajectory& trajectory);

// A model under a scenario. It works with any rule, since a cut neighbour is simply absent from
// what the agent sees. The model must outlive it.
class ScenarioDynamics {
 public:
  // Throws InputError where model, rules and scenario do not suit each other.
  ScenarioDynamics(const Model& model, const RuleSet& rules, const Scenario& scenario);

  const Model& model() const { return model_; }
  const State& start() const { return start_; }
  const State& anchors() const { return anchors_; }
  // Whether the agent takes part and is not held.
  bool is_free(int agent) const { return free_[agent]; }

  State step(const State& now) const;
  // One free agent's next opinion. `now` is changed during the call only.
  double step(int agent, State& now, double anchor) const;

 private:
  const Model& model_;
  std::vector<std::shared_ptr<const Rule>> rules_;  // By agent, as are the rest.
  State start_;
  State anchors_;
  std::vector<bool> free_;
  std::vector<std::vector<int>> unseen_;
};

}  // namespace opinfer
