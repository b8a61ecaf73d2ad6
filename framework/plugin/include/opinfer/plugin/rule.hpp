#pragma once

#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "opinfer/core/model.hpp"
#include "opinfer/core/options.hpp"
#include "opinfer/core/random.hpp"
#include "opinfer/core/transition.hpp"
#include "opinfer/plugin/capabilities.hpp"

namespace opinfer {

// A number that each agent under the rule has for itself.
struct ParameterSpec {
  std::string name;
  Range range;
  std::string help;
};

// A quantity that the simulator draws uniformly for each agent or edge. An experiment may set
// another range. Learners never see these.
struct DrawSpec {
  std::string name;
  Range default_range;
  Range allowed;
  std::string help;
};

enum class NegativeEdges {
  kNever,
  kAllowed,
  kRequired,  // An agent follows the rule only if it has at least one.
};

struct RuleInfo {
  std::string name;
  std::string summary;
  std::vector<ParameterSpec> parameters;
  std::vector<DrawSpec> draws;
  std::vector<OptionSpec> options;
  NegativeEdges negative_edges = NegativeEdges::kNever;
  bool weighted = true;           // Whether edges carry weights.
  bool default_candidate = true;  // Whether it competes when the user names no rules.
  // Orders the candidates: of two rules that fit equally, the lower number is the simpler.
  int complexity = 100;
  // False for a mere predictor such as a regression, which no generated agent follows.
  bool generative = true;
};

struct DrawRequest {
  // With signs. Weights are set where the network came with some, and are then relative sizes.
  std::vector<Neighbour> neighbours;
  Random& random;
  ByName<Range> ranges;  // One for each DrawSpec.

  double draw(std::string_view name) const;
};

enum class Support {
  kSparse,  // As few further neighbours as explain the data exactly.
  kFixed,   // The required neighbours and no others, fitted by least squares.
};

struct FitRequest {
  Support support = Support::kFixed;
  // By rising index, without the agent itself. Sign 0 leaves the sign to the learner; a rule
  // without negative edges ignores signs. Weights are ignored.
  std::vector<Neighbour> required;
  std::vector<int> excluded;
  // Whether to impose all that the rule implies. The paper's first algorithm leaves some out.
  bool all_constraints = true;
};

// Fits one rule to one agent, again and again, and may keep what speeds up the next fit. One
// thread uses it at a time.
class Learner {
 public:
  virtual ~Learner() = default;
  // Empty where no parameters meet the request, which is an outcome and not an error.
  virtual std::optional<AgentModel> fit(const FitRequest& request) = 0;
};

struct LearnerRequest {
  int agent = 0;
  int agent_count = 0;
  std::span<const Transition> transitions;  // They outlive the learner; there may be none.
  std::uint64_t seed = 0;
};

// An update rule: a simulator and a learner. Its functions are called from several threads at
// once. The host fills in AgentModel::rule.
class Rule {
 public:
  virtual ~Rule() = default;

  // Random parameters for an agent with the given neighbours.
  virtual AgentModel draw(const DrawRequest& request) const = 0;

  // x_i(t + 1).
  virtual double step(const AgentModel& model, const Situation& now) const = 0;

  virtual std::unique_ptr<Learner> learner(const LearnerRequest& request) const = 0;

  // Whether a drawn agent meets the rule's assumptions in a group that starts from `initial`.
  virtual bool admits(const AgentModel& /*model*/, const State& /*initial*/) const { return true; }

  // Optional structure that lets a strategy search much faster. The rule owns the result.
  virtual const LinearForm* linear_form() const { return nullptr; }
  virtual const GatedMean* gated_mean() const { return nullptr; }
};

}  // namespace opinfer
