#include "opinfer/core/random.hpp"

#include <cmath>
#include <numbers>

// The distributions of <random> differ between standard libraries, and a seed must not.
namespace opinfer {

// Box and Muller's transform.
double Random::normal() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(2 * std::numbers::pi * uniform());
}

// Marsaglia and Tsang's rejection method.
double Random::gamma(double shape) {
  if (shape < 1) {
    const double boosted = gamma(shape + 1);
    return boosted * std::pow(1 - uniform(), 1 / shape);
  }
  const double mode = shape - 1.0 / 3;
  while (true) {
    const double z = normal();
    const double root = 1 + z / std::sqrt(9 * mode);
    if (root <= 0) continue;
    const double cube = root * root * root;
    if (std::log(1 - uniform()) < z * z / 2 + mode * (1 - cube + std::log(cube))) {
      return mode * cube;
    }
  }
}

}  // namespace opinfer
