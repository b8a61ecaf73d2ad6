#pragma once

#include <string>
#include <vector>

#include "opinfer/core/panel.hpp"
#include "plot.hpp"

// Discrete states are drawn as coloured cells, with a row for each agent and a column for each
// time.
namespace opinfer::report {

inline constexpr int kMostRasterRows = 60;

// The word for a level, or else its number.
std::string answer_text(const AnswerScale& answers, double level);
std::vector<LegendEntry> state_legend(const AnswerScale& answers);

// The y axis for these agents. It names as many as have room in `height`.
Axis raster_axis(const std::vector<std::string>& names, const std::vector<int>& agents,
                 double height);

// states[t] lies at x = first + t. A cell is as strong as its `certainty`, where that is given.
void draw_raster(const Plot& plot, const std::vector<State>& states, const std::vector<int>& agents,
                 const AnswerScale& answers, int first = 0,
                 const std::vector<State>& certainty = {});

}  // namespace opinfer::report
