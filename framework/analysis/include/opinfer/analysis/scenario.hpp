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

  // The discussion up to the start, for memory, inputs, traits and topics: a trajectory for each
  // topic, always in the model's units. It may be empty. Inputs may reach into the future, and one
  // that is missing there stays at its last value.
  std::vector<Trajectory> history;
  int topic = 0;  // That of `start` and `anchors`, and so of the forecast. A hold is on all topics.
  // The place of the first topic in the learned data, whose unseen sources and levels then go on.
  int trajectory = -1;

  bool intervenes() const { return !held.empty() || !cut.empty(); }
};

// Goes on from the last state in which anybody was observed. Where people take turns to answer,
// those whose turn it was not start from their latest answer.
Scenario continuation_of(const Trajectory& trajectory);
// The same for a trajectory of the learned data, with its other topics and its unseen values.
Scenario continuation_of(const Panel& data, int trajectory);

// Whether the long run keeps this kind of disturbance. A trend, a shock or an input would push the
// group for ever, which no finite record can vouch for.
bool lasts(Disturbance::Kind kind);

namespace analysis {
struct LongRunSetting;
}  // namespace analysis

// A model under a scenario, with the disturbances that last. It works with any rule, since a cut
// neighbour is simply absent from what the agent sees. The model must outlive it.
class ScenarioDynamics {
 public:
  // Throws InputError where model, rules and scenario do not suit each other.
  ScenarioDynamics(const Model& model, const RuleSet& rules, const Scenario& scenario);

  const Model& model() const { return model_; }
  const State& start() const;
  const State& anchors() const;
  // Whether the agent takes part and is not held.
  bool is_free(int agent) const;

  // These two take `now` to have stood since long, with other topics as at the start.
  State step(const State& now) const;
  // One free agent's next opinion. `now` is changed during the call only.
  double step(int agent, State& now, double anchor) const;

  const analysis::LongRunSetting& internals() const { return *internals_; }

 private:
  const Model& model_;
  std::vector<std::shared_ptr<const Rule>> rules_;  // By agent.
  std::shared_ptr<const analysis::LongRunSetting> internals_;
  std::vector<Trajectory> rest_;  // By topic: one state, with the inputs' last values.
};

}  // namespace opinfer
