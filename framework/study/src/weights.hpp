#pragma once

#include <optional>

#include "discussions.hpp"
#include "replication.hpp"

// How far people move towards their group, from the data alone.
namespace opinfer::study {

// The share of the gap to the group's mean that the first step closes. People who see nobody have
// some too, since an extreme first answer is partly chance.
std::optional<Replicated> pull_to_mean(const Discussions& discussions);

// The part of that pull which is due to the others. The discussions of a block are taken to differ
// by chance alone in their first answers.
std::optional<Replicated> weight_across_groups(const std::vector<Discussions>& blocks);

}  // namespace opinfer::study
