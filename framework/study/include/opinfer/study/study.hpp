#pragma once

#include <cstdint>

#include "opinfer/core/study.hpp"
#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/stored_study.hpp"

// Several groups under some conditions. docs/studies.md has the methods.
namespace opinfer {

// Learns a model for each group under each of its conditions, in parallel, and compares the
// conditions. A group that cannot be learned is named in StoredStudy::unusable; the error is thrown
// only where that leaves none. Configuration::time_budget is for the whole study.
StudyResults learn_study(const StudyData& data, const Configuration& configuration,
                         const Registry& registry, const Monitor& monitor = {});

struct ComparisonOptions {
  Scaling scaling = Scaling::kNone;  // How the panels were scaled.
  // Whether trajectories of one name are on the same question in all groups.
  bool same_questions = true;
  bool check_first_answers = true;  // Whether to drop that belief where first answers belie it.
  std::uint64_t seed = 0;
};

// The answers that need no model, and take a moment: each condition's verdict, weight on others,
// pull to the mean and spread, and the differences. StoredStudy::groups has counts and pulls.
StoredStudy compare_conditions(const Study& study, const ComparisonOptions& options = {});

}  // namespace opinfer
