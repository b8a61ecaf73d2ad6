#pragma once

#include <array>
#include <functional>
#include <limits>
#include <vector>

// The inner loop of the survey, and the only one that visits all pairs.
//
// Target i has a vector g_i, and source j a vector x_j. With s = g_i · x_j, the log Bayes factor of
// an edge of sign ± from j to i is about
//
//   curvature_i s² ± slope_i s + offset_i.
//
// All the s together are one matrix product. It is made tile by tile and never stored: only each
// agent's best few partners are kept.
namespace opinfer::posterior::search {

// One vector for each agent. Sixteen agents lie side by side, as vector instructions want them.
class PackedVectors {
 public:
  static constexpr int kWidth = 16;

  PackedVectors(int agents, int length)
      : length_(length), lines_(static_cast<std::size_t>(agents + kWidth - 1) / kWidth * length) {}

  int length() const { return length_; }
  float& at(int agent, int k) { return lines_[first_line(agent) + k].values[agent % kWidth]; }
  // The agent's first element. The next agent's follows it, and its own next is kWidth further on.
  const float* start(int agent) const { return &lines_[first_line(agent)].values[agent % kWidth]; }

 private:
  struct alignas(64) Line {
    std::array<float, kWidth> values{};
  };

  std::size_t first_line(int agent) const {
    return static_cast<std::size_t>(agent / kWidth) * length_;
  }

  int length_;
  std::vector<Line> lines_;
};

struct ScanInput {
  enum Term { kCurvature, kSlope, kOffset };

  ScanInput(int agents, int length)
      : targets(agents, length), sources(agents, length), terms(agents, 3), wanted(agents) {}

  PackedVectors targets;    // g
  PackedVectors sources;    // x
  PackedVectors terms;      // By Term.
  std::vector<int> wanted;  // How many partners each agent asks for.
  bool directed = false;    // Otherwise a pair's score is the sum over its two ends.
  // The prior log odds of a negative edge against a positive one.
  float negative_odds = -std::numeric_limits<float>::infinity();
  std::function<bool(int source, int target)> is_open = [](int, int) { return true; };
  std::function<bool()> should_stop = [] { return false; };
};

enum class Instructions { kBaseline, kAvx2 };

// The best that this processor has.
Instructions best_instructions();

// For each agent, the open sources with the highest scores, in no order.
std::vector<std::vector<int>> scan_pairs(const ScanInput& input,
                                         Instructions instructions = best_instructions());

}  // namespace opinfer::posterior::search
