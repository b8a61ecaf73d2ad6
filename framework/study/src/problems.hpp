#pragma once

#include <string>
#include <vector>

#include "opinfer/experiment/problem.hpp"
#include "opinfer/io/study.hpp"

namespace opinfer::study {

// One group under one condition. A treatment changes who can influence whom, so each is learned by
// itself.
struct GroupProblem {
  std::string group;
  std::string condition;
  Problem problem;
};

// The problems of data.study.groups[index], in the order in which it met its conditions. What the
// user knows of agents who are in other groups only is passed over. Throws InputError.
std::vector<GroupProblem> problems_of(const StudyData& data, int index,
                                      const Configuration& configuration, const Registry& registry);

}  // namespace opinfer::study
