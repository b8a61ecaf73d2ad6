#pragma once

#include <optional>
#include <vector>

#include "evidence/coordinates.hpp"
#include "model/priors.hpp"
#include "model/terms.hpp"
#include "problem/search_space.hpp"
#include "problem/timeline.hpp"
#include "sample/tuning.hpp"

namespace opinfer::posterior {

// One way in which an agent may be explained: a rule, and how its evidence is found.
struct Variant {
  enum Kind {
    kEven,     // An average that weighs the agent and all its neighbours alike.
    kLinear,   // A strength for each edge, perhaps given some sampled parameters.
    kGated,    // Bounded confidence.
    kGeneral,  // Fitted by the rule's own learner.
    kChance,   // A distribution of numbers or states.
  };

  int rule;  // Into Capabilities::rules.
  Kind kind;
};

// Which parts of the model are in use. Data that are exact, or states, need fewer.
struct Parts {
  bool disturbances = true;
  bool slips = true;
  bool latent_opinions = true;
};

// All that is fixed in the model of one panel, and so shared by its chains.
struct Setting {
  // `recorded` has all answers, while the problem's data lack those that look wild.
  Setting(const Problem& learning_problem, const Panel& recorded, const SearchSpace& search_space,
          const Priors& model_priors, Parts wanted);

  const Problem& problem;
  const Panel& answers;
  const SearchSpace& space;
  Priors priors;
  Tuning tuning;
  Parts parts;
  Timeline timeline;
  std::optional<Terms> terms;
  std::vector<Variant> variants;
  std::vector<Coordinates> coordinates;  // By rule.
  // Whether the exact search explained most agents. A variant then goes from hopeless to sure with
  // one edge, so all are attended to.
  bool is_exact = false;
  // No agent has less noise than this, in spreads: a record cannot show less than its rounding.
  double least_noise;

  double spread() const { return problem.data_scale.spread; }
  const Capability& capability(int rule) const { return problem.capabilities.rules[rule]; }
  std::string rule_name(int rule) const;
};

}  // namespace opinfer::posterior
