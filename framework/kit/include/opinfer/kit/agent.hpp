#pragma once

#include <cmath>
#include <span>
#include <string_view>
#include <vector>

#include "opinfer/kit/declaration.hpp"

namespace opinfer::kit {

// Call these without `std::`, so that they also serve the numbers that carry derivatives.
using std::abs, std::atan, std::cos, std::erf, std::exp, std::fmax, std::fmin, std::log, std::pow,
    std::sin, std::sqrt, std::tanh;

// 1 / (1 + exp(-x)), without overflow.
template <typename T>
T sigmoid(const T& x) {
  const T small = exp(-abs(x));
  return x < 0.0 ? small / (1.0 + small) : 1.0 / (1.0 + small);
}

namespace detail {
// Throws std::logic_error for a name that is not declared.
int index_of(std::span<const Parameter> declared, std::string_view name);
}  // namespace detail

// A neighbour, as an agent sees it.
template <typename T>
struct Other {
  double opinion = 0;  // x_j(t)
  double gap = 0;      // x_j(t) - x_i(t)
  double sign = 1;     // +1 or -1
  T weight{};          // |w_ij|; 1 under Weights::kNone.
};

// An agent about to update. Whatever is learned has the type T, which is double in a simulation
// and a number with derivatives in a fit.
template <typename T>
class Agent {
 public:
  Agent(std::span<const Parameter> declared, std::span<const T> values)
      : declared_(declared), values_(values) {}

  const T& parameter(std::string_view name) const {
    return values_[detail::index_of(declared_, name)];
  }

  double opinion = 0;                // x_i(t)
  double anchor = 0;                 // x_i(0)
  std::vector<Other<T>> neighbours;  // Those who are present, who may be none.
  // Under Weights::kShares w_ii, and with it the weights of absent neighbours; otherwise 1.
  T self_weight{};

 private:
  std::span<const Parameter> declared_;
  std::span<const T> values_;
};

}  // namespace opinfer::kit
