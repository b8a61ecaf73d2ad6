#include "canvas.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <vector>

#include "words.hpp"

namespace opinfer::report {
namespace {

// A tenth of a pixel is finer than any printer.
std::string pixels(double value) {
  const long tenths = std::isfinite(value) ? std::lround(10 * value) : 0;
  std::string text = tenths < 0 ? "-" : "";
  text += std::to_string(std::abs(tenths) / 10);
  if (tenths % 10 != 0) text.append(".").append(std::to_string(std::abs(tenths) % 10));
  return text;
}

std::string pixels(Point point) { return pixels(point.x).append(" ").append(pixels(point.y)); }

// Each has about the area of the unit circle.
std::vector<Point> corners_of(Shape shape) {
  switch (shape) {
    case Shape::kSquare:
      return {{-0.9, -0.9}, {0.9, -0.9}, {0.9, 0.9}, {-0.9, 0.9}};
    case Shape::kUp:
      return {{0, -1.35}, {1.25, 0.9}, {-1.25, 0.9}};
    case Shape::kDown:
      return {{0, 1.35}, {1.25, -0.9}, {-1.25, -0.9}};
    case Shape::kDiamond:
      return {{0, -1.3}, {1.3, 0}, {0, 1.3}, {-1.3, 0}};
    default:
      break;
  }
  std::vector<Point> corners;
  std::array<Point, 3> arm = {{{-0.45, -1.25}, {0.45, -1.25}, {0.45, -0.45}}};
  for (int quarter = 0; quarter < 4; ++quarter) {
    for (Point& p : arm) {
      corners.push_back(shape == Shape::kPlus ? p : Point{0.71 * (p.x - p.y), 0.71 * (p.x + p.y)});
      p = {-p.y, p.x};
    }
  }
  return corners;
}

std::string opacity_attribute(std::string_view of, double opacity) {
  return opacity < 1 ? fmt::format(R"( {}-opacity="{:.2g}")", of, opacity) : "";
}

}  // namespace

Path& Path::move(Point to) {
  data_.append("M").append(pixels(to));
  return *this;
}

Path& Path::line(Point to) {
  data_.append("L").append(pixels(to));
  return *this;
}

Path& Path::close() {
  data_ += 'z';
  return *this;
}

Path& Path::box(const Box& box) {
  move({box.left, box.top});
  data_ += fmt::format("H{}V{}H{}z", pixels(box.right()), pixels(box.bottom()), pixels(box.left));
  return *this;
}

Box Canvas::take(double height) {
  height_ += height;
  return {0, height_ - height, width_, height};
}

void Canvas::stroke(const Path& path, const Stroke& stroke) {
  if (path.data().empty()) return;
  body_ +=
      fmt::format(R"(<path d="{}" fill="none" stroke="{}" stroke-width="{}"{}{}/>)", path.data(),
                  stroke.colour, pixels(stroke.width), opacity_attribute("stroke", stroke.opacity),
                  stroke.dashed ? R"( stroke-dasharray="5 3")" : "");
}

void Canvas::fill(const Path& path, std::string_view colour, double opacity) {
  if (path.data().empty()) return;
  body_ += fmt::format(R"(<path d="{}" fill="{}"{}/>)", path.data(), colour,
                       opacity_attribute("fill", opacity));
}

void Canvas::line(Point from, Point to, const Stroke& stroke) {
  this->stroke(Path().move(from).line(to), stroke);
}

void Canvas::text(Point at, std::string_view text, const Font& font) {
  if (text.empty()) return;
  body_ += fmt::format(R"(<text x="{}" y="{}" font-size="{}" fill="{}")", pixels(at.x),
                       pixels(at.y + 0.35 * font.size), pixels(font.size), font.colour);
  if (font.align != Align::kStart) {
    body_ += font.align == Align::kMiddle ? R"( text-anchor="middle")" : R"( text-anchor="end")";
  }
  if (font.bold) body_ += R"( font-weight="bold")";
  if (font.angle != 0) body_ += fmt::format(" transform=\"rotate({} {})\"", font.angle, pixels(at));
  body_ += fmt::format(">{}</text>\n", escaped(text));
}

void Canvas::marker(Point at, const Style& style, double radius, std::string_view tooltip) {
  const bool round = style.shape == Shape::kCircle;
  if (round) {
    body_ += fmt::format(R"(<circle cx="{}" cy="{}" r="{}")", pixels(at.x), pixels(at.y),
                         pixels(radius));
  } else {
    Path path;
    for (const Point& corner : corners_of(style.shape)) {
      const Point place{at.x + radius * corner.x, at.y + radius * corner.y};
      path.data().empty() ? path.move(place) : path.line(place);
    }
    body_ += fmt::format(R"(<path d="{}")", path.close().data());
  }
  body_ += fmt::format(R"( fill="{}")", style.colour);
  if (radius >= 3) body_ += R"( stroke="#fff" stroke-width="0.6")";
  body_ += tooltip.empty() ? "/>"
                           : fmt::format("><title>{}</title></{}>\n", escaped(tooltip),
                                         round ? "circle" : "path");
}

std::string Canvas::svg(std::string_view title) const {
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" viewBox="0 0 {0} {1}" )"
      R"(role="img" aria-label="{2}" font-family="Helvetica, Arial, sans-serif" )"
      R"(stroke-linejoin="round"><rect width="{0}" height="{1}" fill="#fff"/>)"
      "\n{3}</svg>\n",
      std::ceil(width_), std::ceil(height_ + 4), escaped(title), body_);
}

}  // namespace opinfer::report
