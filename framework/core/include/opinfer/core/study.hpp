#pragma once

#include <string>
#include <vector>

#include "opinfer/core/panel.hpp"

namespace opinfer {

// People who could only have influenced each other.
struct StudyGroup {
  std::string name;
  Panel panel;
};

// Several groups, each with its own people and network. Trajectory::condition gives the treatment,
// and trajectories of the same name in different groups are on the same question.
struct Study {
  std::vector<StudyGroup> groups;
};

}  // namespace opinfer
