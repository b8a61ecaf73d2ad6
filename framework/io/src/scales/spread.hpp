#pragma once

#include <span>
#include <vector>

#include "opinfer/core/panel.hpp"

// Where answers lie and how widely, in ways that a few wild ones do not upset.
namespace opinfer::io {

std::vector<double> observed_in(std::span<const State> states);

double median_of(std::vector<double> values);  // 0 where there are none.

struct Opening {
  double centre = 0;
  double spread = 0;  // For normal answers, their standard deviation. 0 where all agree.
  int answers = 0;
};

// Of each agent's first answer.
Opening opening_of(const Trajectory& trajectory);

// Makes missing each answer that lies far outside both its trajectory and its agent's other
// answers.
void drop_wild_answers(Trajectory& trajectory);

}  // namespace opinfer::io
