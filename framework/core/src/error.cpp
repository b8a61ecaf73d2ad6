#include "opinfer/core/error.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace opinfer {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const unsigned char letter : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t k = 1; k < row.size(); ++k) {
      const bool same = std::tolower(letter) == std::tolower(static_cast<unsigned char>(b[k - 1]));
      const std::size_t best = std::min({row[k] + 1, row[k - 1] + 1, diagonal + (same ? 0 : 1)});
      diagonal = row[k];
      row[k] = best;
    }
  }
  return row.back();
}

}  // namespace

std::string suggest(std::string_view unknown, const std::vector<std::string>& valid) {
  constexpr std::size_t kLongestCompared = 80;
  constexpr std::size_t kMostListed = 20;
  if (valid.empty()) return "there are none to choose from";
  unknown = unknown.substr(0, kLongestCompared);

  const std::string* nearest = nullptr;
  std::size_t least = std::max<std::size_t>(2, unknown.size() / 2) + 1;
  for (const std::string& name : valid) {
    const auto distance =
        edit_distance(unknown, std::string_view(name).substr(0, kLongestCompared));
    if (distance < least) {
      least = distance;
      nearest = &name;
    }
  }
  if (nearest != nullptr) return fmt::format("did you mean '{}'?", *nearest);
  const std::size_t listed = std::min(valid.size(), kMostListed);
  return fmt::format("choose from {}{}", fmt::join(valid.begin(), valid.begin() + listed, ", "),
                     listed < valid.size() ? ", ..." : "");
}

}  // namespace opinfer
