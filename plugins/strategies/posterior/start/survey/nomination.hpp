#pragma once

#include <vector>

#include "start/survey/shared_laws.hpp"

namespace opinfer::posterior::search {

// For each agent, about `wanted` open sources that would explain most of its errors, and unless
// directed it of theirs. An agent with few open pairs gets them all.
std::vector<std::vector<int>> nominate(const Problem& problem, const PairTable& pairs,
                                       const Crowd& crowd, const SharedLaws& laws,
                                       const std::vector<Member>& members,
                                       const std::vector<int>& wanted);

}  // namespace opinfer::posterior::search
