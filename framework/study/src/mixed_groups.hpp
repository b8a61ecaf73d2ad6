#pragma once

#include "discussions.hpp"
#include "opinfer/core/random.hpp"

namespace opinfer::study {

// Tests whether people follow their own group more than one that is put together, by lot, from all
// who faced the question. Each block holds two or more groups on one question.
ConditionVerdict test_against_mixed_groups(const std::vector<Discussions>& blocks,
                                           const Random& random);

}  // namespace opinfer::study
