#include "palette.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

namespace opinfer::report {

Style style_of(int index) {
  // Okabe and Ito's colours without the yellow, which is lost on white; then three of Paul Tol's.
  constexpr std::array<std::string_view, 10> kColours = {
      kBlue,      "#e69f00", "#009e73", "#cc79a7", "#56b4e9",
      kVermilion, "#999933", "#882255", "#000000", "#332288"};
  constexpr int kShapes = static_cast<int>(Shape::kCross) + 1;
  return {kColours[index % kColours.size()], static_cast<Shape>(index % kShapes)};
}

std::string shade(double level) {
  using Ramp = std::array<std::array<double, 3>, 3>;
  constexpr Ramp kBlues = {{{255, 255, 255}, {96, 165, 212}, {8, 48, 107}}};
  constexpr Ramp kOranges = {{{255, 255, 255}, {245, 150, 70}, {127, 39, 4}}};
  const Ramp& ramp = level < 0 ? kOranges : kBlues;
  const double place = 2 * std::min(std::abs(level), 1.0);
  const int from = place < 1 ? 0 : 1;
  const auto channel = [&](int k) {
    return std::lround(std::lerp(ramp[from][k], ramp[from + 1][k], place - from));
  };
  return fmt::format("#{:02x}{:02x}{:02x}", channel(0), channel(1), channel(2));
}

}  // namespace opinfer::report
