#include "heatmap.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "words.hpp"

namespace opinfer::report {
namespace {

constexpr int kShades = 20;
constexpr double kSmallestCell = 2.5;  // A smaller one could not be seen.
constexpr double kNameFont = 10.5;

// Cells that would be too small are pooled, and the strongest of a pool gives its colour.
void draw_cells(Canvas& canvas, const Box& box, const Heatmap& map, const ColourScale& scale) {
  const int pool = static_cast<int>(std::ceil(kSmallestCell / map.cell_size));
  const int columns = (static_cast<int>(map.columns.size()) + pool - 1) / pool;
  const double size = pool * map.cell_size;
  std::vector<int> shades(columns * ((map.rows.size() + pool - 1) / pool));
  Path crosses;
  for (const Cell& cell : map.cells) {
    if (std::isnan(cell.value)) {
      const Point corner{box.left + cell.column * size, box.top + cell.row * size};
      crosses.move({corner.x, corner.y + size}).line({corner.x + size, corner.y});
      continue;
    }
    const int own = static_cast<int>(std::lround(kShades * scale.level(cell.value)));
    int& pooled = shades[cell.row / pool * columns + cell.column / pool];
    if (std::abs(own) > std::abs(pooled)) pooled = own;
  }

  const double inset = size > 8 ? 0.5 : 0;
  std::map<int, Path> paths;
  for (int k = 0; k < shades.size(); ++k) {
    if (shades[k] == 0) continue;
    const int row = k / columns;
    paths[shades[k]].box({box.left + k % columns * size + inset, box.top + row * size + inset,
                          size - 2 * inset, size - 2 * inset});
  }
  for (const auto& [level, path] : paths) canvas.fill(path, shade(1.0 * level / kShades));
  canvas.stroke(crosses, {kGrey, 0.6});
}

}  // namespace

double ColourScale::level(double value) const {
  return is_signed ? 2 * axis.share(value) - 1 : axis.share(value);
}

double heatmap_margin(const Heatmap& map) {
  return widest(map.rows, kNameFont) + (map.row_label.empty() ? 12 : 32);
}

void add_heatmap(Canvas& canvas, const Heatmap& map, const ColourScale& scale) {
  const double height = map.cell_size * map.rows.size();
  const Box box{heatmap_margin(map), canvas.take(height + 6).top + 6,
                map.cell_size * map.columns.size(), height};
  const int stride = static_cast<int>(std::ceil(kNameFont / map.cell_size));
  Path guides;
  for (int row = 0; row < map.rows.size(); row += stride) {
    const double y = box.top + (row + 0.5) * map.cell_size;
    canvas.text({box.left - 5, y}, map.rows[row], {kNameFont, Align::kEnd});
    if (stride == 1) guides.box({box.left, y - map.cell_size / 2, box.width, map.cell_size});
  }
  for (int column = 0; column < map.columns.size(); column += stride) {
    const double x = box.left + (column + 0.5) * map.cell_size;
    canvas.text({x, box.bottom() + 5}, map.columns[column], {kNameFont, Align::kEnd, -90});
    if (stride == 1) guides.box({x - map.cell_size / 2, box.top, map.cell_size, box.height});
  }
  canvas.stroke(guides, {kFaint, 0.6});
  draw_cells(canvas, box, map, scale);
  canvas.stroke(Path().box(box), {kGrey, 0.8});

  canvas.take(widest(map.columns, kNameFont) + 10);
  canvas.text({10, box.centre().y}, map.row_label, {.align = Align::kMiddle, .angle = -90});
  if (map.column_label.empty()) return;
  canvas.text({box.centre().x, canvas.take(20).centre().y}, map.column_label,
              {.align = Align::kMiddle});
}

void add_colour_bar(Canvas& canvas, const ColourScale& scale, double left) {
  constexpr int kSteps = 40;
  const Box strip = canvas.take(52);
  const Box bar{left, strip.top + 20, std::min(260.0, canvas.width() - left - 20), 10};
  canvas.text({left, strip.top + 9}, scale.axis.label);
  for (int k = 0; k < kSteps; ++k) {
    const double share = (k + 0.5) / kSteps;
    const double from = bar.left + bar.width * k / kSteps;
    canvas.fill(Path().box({from, bar.top, bar.right() - from, bar.height}),
                shade(scale.is_signed ? 2 * share - 1 : share));
  }
  canvas.stroke(Path().box(bar), {kGrey, 0.8});
  for (const Tick& tick : scale.axis.ticks) {
    if (!scale.axis.range.contains(tick.value)) continue;
    const double x = bar.left + bar.width * scale.axis.share(tick.value);
    canvas.line({x, bar.bottom()}, {x, bar.bottom() + 3}, {kGrey, 0.8});
    canvas.text({x, bar.bottom() + 11}, tick.label, {kNameFont, Align::kMiddle});
  }
}

}  // namespace opinfer::report
