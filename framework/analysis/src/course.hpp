#pragma once

#include <vector>

#include "opinfer/analysis/scenario.hpp"
#include "opinfer/core/estimate.hpp"
#include "opinfer/plugin/dynamics.hpp"
#include "unseen.hpp"

namespace opinfer::analysis {

// A model with its disturbances kept apart from its rules, since their unseen values are filtered
// or drawn here.
struct SplitModel {
  // Throws InputError where the model does not suit the rules.
  SplitModel(const Model& model, const RuleSet& rule_set);

  // Appends x(t + 1) to each topic, of which `unseen` has one for each. Process noise is by agent,
  // and may be empty.
  void advance(std::span<Trajectory> discussion, const Stepping& stepping,
               std::span<const Unseen> unseen, std::span<const double> process_noise = {}) const;
  // How many states before the present one a step can depend on.
  int depth() const;

  std::vector<Disturbance> terms;
  Dynamics rules;
};

// The estimated process noise is shared out in proportion to each agent's own one-step error.
std::vector<double> process_noise_by_agent(const Estimate& estimate);

// A scenario made ready to run.
struct Setting {
  // By topic, up to the start, with the holds in place. Each input ends with a whole row.
  std::vector<Trajectory> discussion;
  Stepping stepping;
  int topic = 0;        // The one that is asked about.
  int trajectory = -1;  // As in Scenario.

  int start_time() const { return static_cast<int>(discussion.front().states.size()) - 1; }
  // The last time at which an input may change.
  int last_input_time() const;
};

// One future of a scenario. It holds only the states that can still matter, so that hundreds of
// futures fit in memory.
struct Course {
  // At the start. The model must outlive it. With `random`, what is not known is drawn.
  Course(const SplitModel& split_model, const Setting& setting, int depth,
         Random* random = nullptr);

  const State& now(int topic) const { return recent[topic].back(); }

  const SplitModel* model;
  int time;
  std::vector<std::vector<State>> recent;  // By topic; the present state is the last.
  std::vector<Unseen> unseen;              // By topic.
};

// The largest difference of any opinion that is present in both.
double distance_between(const Course& one, const Course& other);

// Moves courses on, one at a time, by laying each into its own copy of the discussion. Inputs stay
// at their last values. One thread uses it at a time.
class Stage {
 public:
  // The clock stops at `last_time`, so that a long run takes no more memory than a short one.
  Stage(const Setting& setting, int last_time);

  void advance(Course& course, Random* random = nullptr,
               std::span<const double> process_noise = {});

 private:
  std::vector<Trajectory> discussion_;
  Stepping stepping_;
  int last_time_;
};

// What ScenarioDynamics holds: the model without its trends, shocks and effects of inputs.
struct LongRunSetting {
  LongRunSetting(const Model& whole, const RuleSet& rules, Setting ready);
  LongRunSetting(const LongRunSetting&) = delete;
  LongRunSetting& operator=(const LongRunSetting&) = delete;

  Course start() const { return {model, setting, model.depth()}; }
  // From here on, every step is like the one before.
  int steady_time() const;

  SplitModel model;
  Setting setting;
  Unseen limit;  // Where the unseen values of the asked topic tend.
};

// Throws InputError where the scenario does not suit so many agents.
Setting setting_of(const Scenario& scenario, int agents);

}  // namespace opinfer::analysis
