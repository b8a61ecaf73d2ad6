#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "opinfer/core/range.hpp"

namespace opinfer {

// Seeded randomness (SplitMix64) that is the same with every standard library. Give each parallel
// task its own fork(), and no result depends on the number of threads.
class Random {
 public:
  using result_type = std::uint64_t;

  explicit Random(std::uint64_t seed) : state_(scramble(seed)) {}

  // An independent stream, fixed by this one's state and `label`. This one does not advance.
  Random fork(std::uint64_t label) const { return Random(state_ ^ scramble(label + kIncrement)); }

  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return ~result_type{0}; }
  result_type operator()() { return scramble(state_ += kIncrement); }

  double uniform() { return static_cast<double>((*this)() >> 11) * 0x1p-53; }  // In [0, 1).
  double uniform(Range range) { return range.low + (range.high - range.low) * uniform(); }
  int below(int count) { return static_cast<int>(uniform() * count); }
  bool chance(double probability) { return uniform() < probability; }
  double normal();
  double gamma(double shape);  // With scale 1.

  template <typename Item>
  void shuffle(std::vector<Item>& items) {
    for (int left = static_cast<int>(items.size()); left > 1; --left) {
      std::swap(items[left - 1], items[below(left)]);
    }
  }

 private:
  static constexpr std::uint64_t kIncrement = 0x9e3779b97f4a7c15;

  static std::uint64_t scramble(std::uint64_t bits) {
    bits = (bits ^ (bits >> 30)) * 0xbf58476d1ce4e5b9;
    bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
    return bits ^ (bits >> 31);
  }

  std::uint64_t state_;
};

}  // namespace opinfer
