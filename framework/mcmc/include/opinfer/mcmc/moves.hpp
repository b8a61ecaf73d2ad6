#pragma once

#include <algorithm>
#include <cmath>

#include "opinfer/mcmc/probability.hpp"

// Moves of one number that leave any given density invariant.
namespace opinfer::mcmc {

// The test of Metropolis and Hastings. A ratio that is not a number is refused.
inline bool accepts(double log_ratio, Random& random) {
  return log_ratio >= 0 || std::log(random.uniform()) < log_ratio;
}

// A slice sampler: an interval is laid around the value at random, and shrinks until it yields a
// point of the slice (Neal, 2003, section 4.2). Any width is valid, and a good one is quicker.
class Slice {
 public:
  explicit Slice(double widest = 1) : widest_(widest), width_(widest) {}

  // The next value. The last call of `log_density` is at that value, so that whatever the function
  // sets on the way is right afterwards. Only the warm-up may be `adapting` the width.
  template <typename LogDensity>
  double step(double value, bool adapting, Random& random, const LogDensity& log_density) {
    constexpr int kMostTries = 100;  // By then the interval is below the precision of a double.
    const double height = log_density(value) + std::log1p(-random.uniform());
    Range interval{.low = value - width_ * random.uniform()};
    interval.high = interval.low + width_;
    for (int tries = 0; tries < kMostTries; ++tries) {
      const double next = random.uniform(interval);
      if (log_density(next) > height) {
        // A step is a third of the interval if that lies in the slice, so the width then grows.
        if (adapting)
          width_ = std::min(std::lerp(width_, 8 * std::abs(next - value), 0.2), widest_);
        return next;
      }
      (next < value ? interval.low : interval.high) = next;
    }
    log_density(value);
    return value;
  }

 private:
  double widest_;
  double width_;
};

// The steps of a random-walk Metropolis sampler, for a density that is dear to evaluate.
class RandomWalk {
 public:
  // The size varies, so that it still serves where the scale of the density has changed.
  double draw(Random& random) const {
    const double size = size_ * std::exp(1 - 2 * random.uniform());
    return size * random.normal();
  }

  // For the warm-up. The size comes to rest where two steps in five are accepted, which is about
  // the best in one dimension (Gelman, Roberts and Gilks, 1996).
  void adapt(bool accepted) {
    size_ = std::clamp(size_ * std::exp(accepted ? 0.45 : -0.3), 1e-9, 2.0);
  }

 private:
  double size_ = 1;
};

}  // namespace opinfer::mcmc
