#include "plot.hpp"

#include <algorithm>
#include <cmath>

#include "words.hpp"

namespace opinfer::report {
namespace {

constexpr double kTickFont = 11;
constexpr double kLabelRoom = 20;
constexpr double kPanelGap = 16;

double widest_tick(const Axis& axis) {
  double width = 0;
  for (const Tick& tick : axis.ticks) width = std::max(width, text_width(tick.label, kTickFont));
  return width;
}

// Names that do not fit side by side are slanted, or turned upright where even that is too tight.
double tick_angle(const Axis& x, double width) {
  const double room = width / std::max<double>(x.ticks.size(), 1);
  if (!x.categorical || widest_tick(x) + 4 < room) return 0;
  return room > 24 ? -35 : -90;
}

double room_left_of(const Axis& y) {
  return widest_tick(y) + 10 + (y.label.empty() ? 0 : kLabelRoom);
}

double tick_room_below(const Axis& x, double width) {
  const double angle = tick_angle(x, width);
  return angle == 0 ? 20 : 16 + widest_tick(x) * (angle == -90 ? 1 : 0.58);
}

void draw_x_axis(const Plot& plot, const Axis& x, bool spelled_out) {
  const Box& box = plot.box();
  const double angle = tick_angle(x, box.width);
  Path lines;
  for (const Tick& tick : x.ticks) {
    const double place = box.left + x.share(tick.value) * box.width;
    if (!x.categorical) lines.move({place, box.top}).line({place, box.bottom()});
    if (!spelled_out) continue;
    // A label at either end keeps to its own half of the gap between panels.
    const double inset = angle == 0 ? text_width(tick.label, kTickFont) / 2 + 2 - kPanelGap / 2 : 0;
    const double middle = std::min(std::max(place, box.left + inset), box.right() - inset);
    plot.canvas().text({middle, box.bottom() + (angle == -90 ? 6 : 11)}, tick.label,
                       {kTickFont, angle == 0 ? Align::kMiddle : Align::kEnd, angle});
  }
  plot.canvas().stroke(lines, {kFaint});
  if (!spelled_out) return;
  plot.canvas().text({box.centre().x, box.bottom() + tick_room_below(x, box.width) + 8}, x.label,
                     {.align = Align::kMiddle});
}

void draw_y_axis(const Plot& plot, const Axis& y, bool spelled_out, double room) {
  const Box& box = plot.box();
  Path lines;
  for (const Tick& tick : y.ticks) {
    const double place = box.bottom() - y.share(tick.value) * box.height;
    if (!y.categorical) lines.move({box.left, place}).line({box.right(), place});
    if (spelled_out)
      plot.canvas().text({box.left - 5, place}, tick.label, {kTickFont, Align::kEnd});
  }
  plot.canvas().stroke(lines, {kFaint});
  if (!spelled_out) return;
  plot.canvas().text({box.left - room + 10, box.centre().y}, y.label,
                     {.align = Align::kMiddle, .angle = -90});
}

void draw_title(const Plot& plot, std::string_view title) {
  const Box& box = plot.box();
  const double size = std::clamp(box.width / text_width(title, 1.08), 9.0, 12.0);
  plot.canvas().text({box.centre().x, box.top - 10},
                     shortened(title, static_cast<int>(box.width / (0.6 * size))),
                     {.size = size, .align = Align::kMiddle, .bold = true});
}

}  // namespace

Point Plot::at(Point data) const {
  return {box_.left + x_.share(data.x) * box_.width,
          box_.bottom() - y_.share(data.y) * box_.height};
}

void Plot::curve(const std::vector<Point>& points, const Stroke& stroke) const {
  Path path;
  bool drawing = false;
  for (const Point& point : points) {
    const bool visible = y_.range.contains(point.y) || (y_.logarithmic && point.y < y_.range.low);
    if (visible) drawing ? path.line(at(point)) : path.move(at(point));
    drawing = visible;
  }
  canvas_.stroke(path, stroke);
}

void Plot::line(Point from, Point to, const Stroke& stroke) const {
  canvas_.line(at(from), at(to), stroke);
}

void Plot::marker(Point data, const Style& style, double radius, std::string_view tooltip) const {
  if (!std::isnan(data.x + data.y)) canvas_.marker(at(data), style, radius, tooltip);
}

void Plot::area(Point corner, Point opposite, std::string_view colour, double opacity) const {
  const Point from = at(corner);
  const Point to = at(opposite);
  canvas_.fill(Path().box({from.x, from.y, to.x - from.x, to.y - from.y}), colour, opacity);
}

std::vector<Plot> add_panels(Canvas& canvas, const std::vector<PanelSpec>& panels,
                             const Grid& grid) {
  double left = 0;
  for (const PanelSpec& panel : panels) left = std::max(left, room_left_of(panel.y));
  const double between = kPanelGap + (grid.shared_y ? 0 : left);
  // A slanted first name reaches out to the left.
  double margin = left;
  const auto width_at = [&] {
    return (canvas.width() - margin - kPanelGap - between * (grid.columns - 1)) / grid.columns;
  };
  if (!panels.empty() && tick_angle(panels[0].x, width_at()) == -35) {
    margin = std::max(left, 0.82 * text_width(panels[0].x.ticks[0].label, kTickFont) - 8);
  }
  const double width = width_at();

  std::vector<Plot> plots;
  plots.reserve(panels.size());
  for (int first = 0; first < panels.size(); first += grid.columns) {
    const double above = panels[first].title.empty() ? 6 : 24;
    const double top = canvas.take(above + grid.height).top + above;
    double below = 0;
    for (int k = first; k < std::min<int>(first + grid.columns, panels.size()); ++k) {
      const PanelSpec& panel = panels[k];
      const Box box{margin + (k - first) * (width + between), top, width, grid.height};
      const Plot& plot = plots.emplace_back(canvas, box, panel.x, panel.y);
      const bool last_of_column = k + grid.columns >= panels.size();
      draw_x_axis(plot, panel.x, !grid.shared_x || last_of_column);
      draw_y_axis(plot, panel.y, !grid.shared_y || k == first, left);
      canvas.stroke(Path().box(box), {kGrey, 0.8});
      draw_title(plot, panel.title);
      if (grid.shared_x && !last_of_column) continue;
      below = std::max(below, tick_room_below(panel.x, width) + (panel.x.label.empty() ? 0 : 20));
    }
    canvas.take(below);
  }
  return plots;
}

std::vector<LegendEntry> legend_of(const std::vector<std::string>& labels) {
  std::vector<LegendEntry> entries(labels.size());
  for (int k = 0; k < labels.size(); ++k) entries[k] = {labels[k], style_of(k)};
  return entries;
}

void add_legend(Canvas& canvas, const std::vector<LegendEntry>& entries) {
  Point at{canvas.width(), 0};
  for (const LegendEntry& entry : entries) {
    const std::string label = shortened(entry.label, 44);
    const double key = entry.line ? 24 : 12;
    const double width = key + 4 + text_width(label, 12);
    if (at.x + width > canvas.width()) at = {10, canvas.take(20).centre().y};
    if (entry.line) canvas.line(at, {at.x + key, at.y}, *entry.line);
    if (entry.marker) canvas.marker({at.x + key / 2, at.y}, *entry.marker, 4.5);
    canvas.text({at.x + key + 4, at.y}, label);
    at.x += width + 12;
  }
}

Canvas bar_chart(const std::string& quantity, const std::vector<Bar>& bars) {
  std::vector<std::string> labels;
  std::vector<double> extent = {0};
  for (const Bar& bar : bars) {
    labels.push_back(bar.label);
    extent.push_back(1.2 * bar.value);  // With room for the text.
  }
  Canvas canvas(680);
  const PanelSpec panel{"", linear_axis(quantity, extent, 4), list_axis(labels)};
  const Plot plot = add_panels(canvas, {panel}, {.height = 12 + 26.0 * bars.size()}).front();
  for (int k = 0; k < bars.size(); ++k) {
    plot.area({0, 0.3 - k}, {bars[k].value, -0.3 - k}, bars[k].colour);
    const Point end = plot.at({std::max(bars[k].value, 0.0), -1.0 * k});
    canvas.text({end.x + 5, end.y}, bars[k].text, {11});
  }
  return canvas;
}

std::vector<Point> series_of(const std::vector<double>& values, int most) {
  const std::vector<int> kept = spread_indices(static_cast<int>(values.size()), most);
  std::vector<Point> points(kept.size());
  std::ranges::transform(kept, points.begin(), [&](int t) { return Point{1.0 * t, values[t]}; });
  return points;
}

std::vector<int> spread_indices(int count, int most) {
  std::vector<int> indices(std::min(count, most));
  for (int k = 1; k < indices.size(); ++k) {
    indices[k] = static_cast<int>(std::size_t{1} * k * (count - 1) / (indices.size() - 1));
  }
  return indices;
}

}  // namespace opinfer::report
