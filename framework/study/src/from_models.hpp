#pragma once

#include <optional>

#include "opinfer/io/stored_study.hpp"
#include "opinfer/plugin/rule_set.hpp"

// What a study takes from its groups' models.
namespace opinfer::study {

// How far an agent's next opinion would shift if everyone else's shifted by one, on average over
// the agents, their moves and the plausible models. Under an average it is 1 - w_ii.
std::optional<double> modelled_weight(const Estimate& estimate, const Panel& panel,
                                      const RuleSet& rules);

// Fills in each group's edges and verdict. A condition that has no verdict yet gets that of its
// groups, where they have one.
void add_group_findings(StudyResults& results);

// From GroupResult::modelled_weight. It is also the weight on others where there is no better.
void set_modelled_weights(StoredStudy& study);

}  // namespace opinfer::study
