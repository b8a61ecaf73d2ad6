#pragma once

#include <string>
#include <string_view>

namespace opinfer::report {

inline constexpr std::string_view kInk = "#222222";
inline constexpr std::string_view kGrey = "#777777";
inline constexpr std::string_view kFaint = "#e6e6e6";
inline constexpr std::string_view kWhite = "#ffffff";
inline constexpr std::string_view kBlue = "#0072b2";
inline constexpr std::string_view kVermilion = "#d55e00";

enum class Shape { kCircle, kSquare, kUp, kDiamond, kDown, kPlus, kCross };

// How one of several things is drawn. The shape repeats what the colour says, for readers and
// printers that cannot tell the colours apart.
struct Style {
  std::string_view colour = kBlue;
  Shape shape = Shape::kCircle;
};

Style style_of(int index);

// From white at 0 to dark blue at 1, and to dark orange at -1.
std::string shade(double level);

}  // namespace opinfer::report
