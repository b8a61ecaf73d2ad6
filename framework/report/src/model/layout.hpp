#pragma once

#include <utility>
#include <vector>

#include "draw/canvas.hpp"

namespace opinfer::report {

// A place within `box` for each node, with linked nodes close. The same input gives the same
// places.
std::vector<Point> lay_out(int nodes, const std::vector<std::pair<int, int>>& links,
                           const Box& box);

}  // namespace opinfer::report
