#pragma once

#include <cmath>
#include <utility>

namespace opinfer::posterior {

// The log of a product, at one logarithm for many factors. Each lies within 1e-150..1e150.
class LogProduct {
 public:
  void multiply(double factor) {
    product_ *= factor;
    if (product_ < 1e-150 || product_ > 1e150) log_ += std::log(std::exchange(product_, 1));
  }
  double log() const { return log_ + std::log(product_); }

 private:
  double product_ = 1;
  double log_ = 0;
};

}  // namespace opinfer::posterior
