#pragma once

#include <string>
#include <vector>

#include "axis.hpp"
#include "canvas.hpp"

namespace opinfer::report {

struct Cell {
  int row = 0;
  int column = 0;
  double value = 0;
};

struct Heatmap {
  std::vector<std::string> rows;
  std::vector<std::string> columns;
  std::string row_label;
  std::string column_label;
  std::vector<Cell> cells;  // Those left out stay white; a missing value is crossed out.
  double cell_size = 16;
};

// What the colours mean. A signed scale is white in the middle of its axis.
struct ColourScale {
  Axis axis;
  bool is_signed = false;

  double level(double value) const;
};

// The room that the row names take, left of the cells.
double heatmap_margin(const Heatmap& map);

void add_heatmap(Canvas& canvas, const Heatmap& map, const ColourScale& scale);
void add_colour_bar(Canvas& canvas, const ColourScale& scale, double left);

}  // namespace opinfer::report
