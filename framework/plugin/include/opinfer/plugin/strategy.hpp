#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/estimate.hpp"
#include "opinfer/core/knowledge.hpp"
#include "opinfer/core/options.hpp"
#include "opinfer/core/panel.hpp"
#include "opinfer/plugin/rule_set.hpp"

namespace opinfer {

struct StrategyInfo {
  std::string name;
  std::string summary;
  std::vector<OptionSpec> options;
  bool is_default = false;  // Whether it runs when the user names no strategy.
  // A baseline ignores the candidates and fits one predictor, the rule that this option names.
  std::string rule_option;
  bool learns_network = true;  // False where its edges say nothing on who influences whom.
  // Whether it fits disturbances, so that its model without any edge is a fair baseline.
  bool learns_disturbances = false;
  // Whether it can use rules that are learned by their likelihood, or have shared parameters.
  bool learns_likelihoods = false;
};

struct LearnRequest {
  const Panel& data;
  RuleSet rules;  // The candidates, simplest first.
  Knowledge knowledge;
  std::uint64_t seed = 0;
  // Below 1 where a rougher answer will do, as in the refit that measures held-out error.
  double effort = 1;
  // Both may be called from any thread. Once should_stop() is true, return the best model so far
  // with Estimate::finished false.
  std::function<bool()> should_stop = [] { return false; };
  std::function<void(std::string_view stage, double fraction)> progress = [](auto, auto) {};
  bool test_influence = false;  // Whether to give Estimate::influence, if the strategy can.
  // Priors in the place of the strategy's own, by the names of Estimate::population.
  ByName<NormalLaw> population;
  // Until a time budget makes should_stop() true. A strategy that needs a while to wind up may stop
  // that much earlier. It may be called from any thread.
  std::function<double()> seconds_left = [] { return kUnlimited; };

  // The same request on other data of the same agents.
  LearnRequest with_data(const Panel& other) const {
    return {other,       rules,    knowledge,      seed,       effort,
            should_stop, progress, test_influence, population, seconds_left};
  }
};

// A way to learn the whole mixed model. learn() may run on several threads at once.
class Strategy {
 public:
  virtual ~Strategy() = default;
  virtual Estimate learn(const LearnRequest& request) const = 0;
};

// What is settled about one agent before any search.
struct AgentConstraints {
  std::vector<Neighbour> required;  // Sign 0 where only the edge is known.
  std::vector<int> excluded;        // Known to be absent, or never observed beside the agent.
  std::vector<int> rules;           // The indices into LearnRequest::rules that it may follow.
};

AgentConstraints constraints_of(const LearnRequest& request, int agent);

}  // namespace opinfer
