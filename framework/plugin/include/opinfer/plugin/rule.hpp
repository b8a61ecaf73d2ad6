#pragma once

#include <cstdint>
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
#include "opinfer/plugin/distribution.hpp"

namespace opinfer {

// How many numbers a parameter holds. All but a plain number are kept in AgentModel::arrays, a
// matrix row by row.
enum class ParameterShape : std::int8_t { kNumber, kByState, kByTopic, kStateMatrix, kTopicMatrix };

struct ParameterSpec {
  std::string name;
  Range range;  // Of each of its numbers.
  std::string help;
  bool shared = false;  // Whether all agents under the rule have one value. Each holds a copy.
  ParameterShape shape = ParameterShape::kNumber;
  bool nonlinear = false;  // Whether it is one of those that Rule::linear_form_at is given.
};

// The sizes of a set of data, as far as rules depend on them.
struct Dimensions {
  std::vector<double> states;  // The values that opinions take, rising; empty where they are many.
  int topics = 1;
  int inputs = 0;
  int traits = 0;

  // The length of a vector or the side of a matrix, and all the numbers in either.
  int side(ParameterShape shape) const;
  int count(ParameterShape shape) const;
};

// What a rule takes opinions for.
enum class Opinions : std::int8_t { kNumbers, kTwoStates, kStates };

// A model under a rule for states holds Dimensions::states as the array of this name.
inline constexpr std::string_view kStatesArray = "states";

// What the sizes of an agent's weights sum to.
enum class WeightSum : std::int8_t { kAny, kOneWithSelf, kOne };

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

  Opinions opinions = Opinions::kNumbers;
  // Whether it is learned by the likelihood of Rule::distributions, and not by least squares on
  // Rule::step. A rule for states must be.
  bool by_likelihood = false;
  WeightSum weight_sum = WeightSum::kAny;   // Read only where `by_likelihood`.
  int depth = 0;                            // How many steps it looks back.
  int inputs = 0;                           // How many recorded inputs it needs,
  int traits = 0;                           // and how many traits.
  bool topics = false;                      // Whether it needs several topics.
  Schedule schedule = Schedule::kTogether;  // Of a generated group, unless the user sets another.

  bool is_discrete() const { return opinions != Opinions::kNumbers; }
};

struct DrawRequest {
  // With signs. Weights are set where the network came with some, and are then relative sizes.
  std::vector<Neighbour> neighbours;
  Random& random;
  ByName<Range> ranges;  // One for each DrawSpec.
  Dimensions dimensions;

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

  // x_i(t + 1); where it is left to chance, its mean.
  virtual double step(const AgentModel& model, const Situation& now) const = 0;

  virtual std::unique_ptr<Learner> learner(const LearnerRequest& request) const = 0;

  // Whether a drawn agent meets the rule's assumptions in a group that starts from `initial`.
  virtual bool admits(const AgentModel& /*model*/, const State& /*initial*/) const { return true; }

  // Optional structure that lets a strategy search much faster. The rule owns the result.
  virtual const LinearForm* linear_form() const { return nullptr; }
  virtual const GatedMean* gated_mean() const { return nullptr; }
  // For a rule that is linear once its nonlinear parameters have the values in `model`.
  virtual std::unique_ptr<LinearForm> linear_form_at(const AgentModel& /*model*/) const {
    return nullptr;
  }

  // Adds to next[k], which comes empty, the law of x_i(t + 1) in situations[k]. The host adds any
  // noise. A likelihood needs many at once, so this takes them together.
  virtual void distributions(const AgentModel& model, std::span<const Situation> situations,
                             std::span<Distribution> next) const {
    for (std::size_t k = 0; k < next.size(); ++k) next[k].add(step(model, situations[k]), 1);
  }
};

}  // namespace opinfer
