#pragma once

#include <string>
#include <string_view>

#include "palette.hpp"

namespace opinfer::report {

struct Point {
  double x = 0;
  double y = 0;
};

struct Box {
  double left = 0;
  double top = 0;
  double width = 0;
  double height = 0;

  double right() const { return left + width; }
  double bottom() const { return top + height; }
  Point centre() const { return {left + width / 2, top + height / 2}; }
  bool overlaps(const Box& other) const {
    return left < other.right() && other.left < right() && top < other.bottom() &&
           other.top < bottom();
  }
};

struct Stroke {
  std::string_view colour = kInk;
  double width = 1;
  double opacity = 1;
  bool dashed = false;
};

enum class Align { kStart, kMiddle, kEnd };

struct Font {
  double size = 12;
  Align align = Align::kStart;
  double angle = 0;  // In degrees, clockwise.
  bool bold = false;
  std::string_view colour = kInk;
};

// Many shapes in one path keep a large figure small.
class Path {
 public:
  Path& move(Point to);
  Path& line(Point to);
  Path& close();
  Path& box(const Box& box);

  const std::string& data() const { return data_; }

 private:
  std::string data_;
};

inline constexpr double kPageWidth = 900;

// An SVG drawing that grows downwards. It uses neither style sheets nor ids, so that it looks the
// same alone, within a page and in a drawing program.
class Canvas {
 public:
  Canvas() = default;
  explicit Canvas(double width) : width_(width) {}

  double width() const { return width_; }
  // Adds a strip at the bottom.
  Box take(double height);

  void stroke(const Path& path, const Stroke& stroke);
  void fill(const Path& path, std::string_view colour, double opacity = 1);
  void line(Point from, Point to, const Stroke& stroke);
  // `at` is halfway up the letters.
  void text(Point at, std::string_view text, const Font& font = {});
  void marker(Point at, const Style& style, double radius, std::string_view tooltip = {});

  std::string svg(std::string_view title) const;

 private:
  double width_ = kPageWidth;
  double height_ = 6;
  std::string body_;
};

struct Figure {
  std::string name;  // Of its file, without the extension.
  std::string title;
  std::string caption;
  Canvas canvas;
};

}  // namespace opinfer::report
