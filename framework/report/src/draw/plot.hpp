#pragma once

#include <optional>
#include <string>
#include <vector>

#include "axis.hpp"
#include "canvas.hpp"

namespace opinfer::report {

// One panel. Its points are in the units of the data.
class Plot {
 public:
  Plot(Canvas& canvas, const Box& box, Axis x, Axis y)
      : canvas_(canvas), box_(box), x_(std::move(x)), y_(std::move(y)) {}

  Canvas& canvas() const { return canvas_; }
  const Box& box() const { return box_; }
  Point at(Point data) const;

  // The line breaks where a value is missing or off the panel.
  void curve(const std::vector<Point>& points, const Stroke& stroke) const;
  void line(Point from, Point to, const Stroke& stroke) const;
  void marker(Point data, const Style& style, double radius, std::string_view tooltip = {}) const;
  void area(Point corner, Point opposite, std::string_view colour, double opacity = 1) const;

 private:
  Canvas& canvas_;
  Box box_;
  Axis x_;
  Axis y_;
};

struct PanelSpec {
  std::string title;
  Axis x;
  Axis y;
};

struct Grid {
  int columns = 1;
  double height = 220;    // Within the frame.
  bool shared_y = false;  // Then only the first panel of a row spells out its y axis.
  bool shared_x = false;  // Then only the last panel of a column does so with its x axis.
};

// Adds the panels to the canvas, with frames, ticks and labels, and with room for all their text.
std::vector<Plot> add_panels(Canvas& canvas, const std::vector<PanelSpec>& panels,
                             const Grid& grid);

struct LegendEntry {
  std::string label;
  std::optional<Style> marker;
  std::optional<Stroke> line;
};

// Entry k has style_of(k).
std::vector<LegendEntry> legend_of(const std::vector<std::string>& labels);
void add_legend(Canvas& canvas, const std::vector<LegendEntry>& entries);

struct Bar {
  std::string label;
  double value = 0;
  std::string text;  // At the end of the bar.
  std::string_view colour = kBlue;
};

// Level bars, from the top down.
Canvas bar_chart(const std::string& quantity, const std::vector<Bar>& bars);

// The values at x = 0, 1, 2, ..., thinned to at most `most` points.
std::vector<Point> series_of(const std::vector<double>& values, int most = 300);

// At most `most` of the indices below `count`, evenly spread and with both ends.
std::vector<int> spread_indices(int count, int most);

}  // namespace opinfer::report
