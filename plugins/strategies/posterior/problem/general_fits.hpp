#pragma once

#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "problem/design_matrix.hpp"

namespace opinfer::posterior {

struct GeneralFit {
  AgentModel model;
  std::vector<double> errors;  // In spreads.
  double squares = 0;
  int unknowns = 0;
};

// The general path: one agent's fits by the learner of a rule without a capability. They are slow,
// so each is remembered.
class GeneralFits {
 public:
  GeneralFits(const Problem& problem, int agent, int rule, std::span<const Transition> rows);

  // Null where the learner finds no parameters.
  const GeneralFit* fit(const std::vector<Neighbour>& neighbours);
  int count() const { return static_cast<int>(fits_.size()); }

 private:
  const Problem& problem_;
  std::span<const Transition> rows_;
  const LoadedRule& rule_;
  std::unique_ptr<Learner> learner_;
  std::map<Links, std::optional<GeneralFit>> fits_;
};

// The one-step errors of a model, in spreads.
std::vector<double> errors_of(const Problem& problem, std::span<const Transition> rows,
                              const Rule& rule, const AgentModel& model);

}  // namespace opinfer::posterior
