#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/knowledge.hpp"
#include "opinfer/experiment/configuration.hpp"
#include "opinfer/experiment/metrics.hpp"
#include "opinfer/io/graph.hpp"
#include "opinfer/io/stored_model.hpp"
#include "opinfer/plugin/registry.hpp"

namespace opinfer {

// What a strategy is given, and what it is scored against.
struct Problem {
  PanelData data;  // Its warnings include those on graph files.
  Knowledge knowledge;
  std::optional<Truth> truth;
  std::vector<std::string> notes;  // A line on each graph file that was read.
  // These two go into the LearnRequest. A study sets them for its groups.
  ByName<NormalLaw> population;
  double effort = 1;
  // A generated instance with hidden agents, of which `data` and `truth` have only the others.
  std::optional<Instance> whole;
};

// Reads the configuration's files, or generates the instance of its seed. Throws InputError.
Problem make_problem(const Configuration& configuration, const Registry& registry);

// The configuration under which the commands read data for this strategy. Where no scale is stated,
// the default strategy finds one, as long as all candidates are default ones: another rule may be
// written for the user's own units. Anything else takes the values as given.
Configuration with_default_scale(Configuration configuration, const Registry& registry,
                                 const std::string& strategy);

// Throws InputError where the strategy needs answers at successive times, and the data have none.
void check_learnable_by(const StrategyInfo& strategy, const PanelData& data);

// How its graph files are read. Throws InputError.
GraphOptions graph_options(const Configuration& configuration);

// As make_problem, for data that is already read, such as one group of a study.
Problem make_problem(PanelData data, const Configuration& configuration, const Registry& registry);

// The strategy or variant called `name`, with its options. An empty name means the default.
LoadedStrategy load_strategy(const Configuration& configuration, const Registry& registry,
                             const std::string& name);

// The rules of a stored model and of its samples. Throws InputError, which names `source`, where
// one is not loaded or an agent does not suit its rule.
RuleSet rules_to_run(const StoredModel& stored, const Registry& registry,
                     const std::filesystem::path& source);

// The rules that generated agents follow.
RuleSet population_rules(const Configuration& configuration, const Registry& registry);

// Both may be called from any thread.
struct Monitor {
  std::function<bool()> interrupted = [] { return false; };
  std::function<void(std::string_view stage, double fraction)> progress = [](auto, auto) {};
};

struct Solution {
  StoredModel stored;
  Scores scores;
};

// Learns, tests on held-out data unless the configuration says no, and scores. The strategy never
// sees problem.truth.
Solution solve(const Problem& problem, const Configuration& configuration, const Registry& registry,
               const std::string& strategy, const Monitor& monitor = {});

}  // namespace opinfer
