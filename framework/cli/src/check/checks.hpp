#pragma once

#include <functional>
#include <stdexcept>
#include <string>
#include <vector>

#include "opinfer/experiment/generator.hpp"
#include "opinfer/plugin/registry.hpp"

// What `opinfer plugin check` asks of a plugin. All of it runs in a child process.
namespace opinfer::cli::check {

// The rule or strategy under test.
struct Subject {
  const Registry& registry;
  std::string name;
  Range opinions;  // Where simulated agents start.
  std::uint64_t seed = 0;
};

// A check fails by throwing; the message says what is wrong and what to do about it.
using Failure = std::runtime_error;

// Thrown by a check that does not apply, with the reason.
class NotApplicable : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Check {
  std::string name;
  std::string promise;  // What holds where it passes.
  std::function<void(const Subject&)> run;
};

// In each list, the others are worth running only where the first has passed.
const std::vector<Check>& rule_checks();
const std::vector<Check>& strategy_checks();

// The generative rules that come with opinfer.
RuleSet built_in_rules(const Registry& registry);

// A small group under `rules`, in many short discussions, which show far more than one long one.
Instance small_group(const Subject& subject, const RuleSet& rules, int discussions,
                     double missing = 0);

// Runs task(0) and task(1) on two threads. Whichever ends first repeats its task until the other
// has ended too, so they overlap however the machine schedules them.
void on_two_threads(const std::function<void(int)>& task);

// What comes back from model.json.
Estimate saved_and_loaded(const Estimate& estimate);

}  // namespace opinfer::cli::check
