#pragma once

#include <algorithm>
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
[[noreturn]] void fail_undeclared(std::string_view name, bool as_array);
[[noreturn]] void fail_index(int index, int size);
}  // namespace detail

// A parameter that is a vector or a square matrix.
class Array {
 public:
  Array() = default;
  Array(std::span<const double> entries, int size) : entries_(entries), size_(size) {}

  int size() const { return size_; }  // The length, or the side.
  double operator()(int k) const { return entries_[checked(k)]; }
  double operator()(int row, int column) const {
    const std::size_t place = checked(row) * size_ + checked(column);
    if (place >= entries_.size()) detail::fail_index(row, 1);
    return entries_[place];
  }

 private:
  int checked(int index) const {
    if (index < 0 || index >= size_) detail::fail_index(index, size_);
    return index;
  }

  std::span<const double> entries_;
  int size_ = 0;
};

// The values of an agent's parameters. A name that is not declared throws std::logic_error.
template <typename T>
class ParameterValues {
 public:
  // Each list goes by the place in `declared`.
  ParameterValues(std::span<const Parameter> declared, std::span<const T> values,
                  std::span<const Array> arrays = {})
      : declared_(declared), values_(values), arrays_(arrays) {}

  const T& parameter(std::string_view name) const { return values_[place_of(name, false)]; }
  const Array& array(std::string_view name) const { return arrays_[place_of(name, true)]; }

 private:
  std::size_t place_of(std::string_view name, bool as_array) const {
    for (std::size_t k = 0; k < declared_.size(); ++k) {
      const bool is_array = declared_[k].shape != ParameterShape::kNumber;
      if (declared_[k].name == name && is_array == as_array) return k;
    }
    detail::fail_undeclared(name, as_array);
  }

  std::span<const Parameter> declared_;
  std::span<const T> values_;
  std::span<const Array> arrays_;
};

// A neighbour, as an agent sees it.
template <typename T>
struct Other {
  double opinion = 0;  // x_j(t)
  double gap = 0;      // x_j(t) - x_i(t)
  double sign = 1;     // +1 or -1
  T weight{};          // |w_ij|; 1 under Weights::kNone.
  int agent = 0;       // j, by which Agent::now tells more about them.
};

// An agent about to update. Whatever is learned has the type T, which is double in a simulation
// and a number with derivatives in a fit.
template <typename T>
class Agent : public ParameterValues<T> {
 public:
  using ParameterValues<T>::ParameterValues;

  // A state's place among the states, from 0.
  int index_of(double state) const { return std::ranges::find(states, state) - states.begin(); }
  // Of two states, -1 for the first and +1 for the second.
  double spin(double state) const { return state == states.front() ? -1 : 1; }

  double opinion = 0;                // x_i(t)
  double anchor = 0;                 // x_i(0)
  std::vector<Other<T>> neighbours;  // Those who are present, who may be none.
  // Under Weights::kShares w_ii, and with it the weights of absent neighbours; otherwise 1.
  T self_weight{};
  Situation now;                   // The past, the time, inputs, traits and other topics.
  std::span<const double> states;  // Rising; empty where opinions are numbers.
};

namespace detail {

// Puts the agent into a situation. `weights` has one for each neighbour, then under
// Weights::kShares the agent's own.
template <typename T>
void look_around(Agent<T>& me, const Situation& now, Weights kind,
                 std::span<const Neighbour> neighbours, std::span<const T> weights) {
  const T one(1.0);
  me.now = now;
  me.opinion = now.own();
  me.anchor = now.anchor;
  me.self_weight = kind == Weights::kShares ? weights.back() : one;
  me.neighbours.clear();
  for (std::size_t j = 0; j < neighbours.size(); ++j) {
    const int other = neighbours[j].agent;
    if (now.present(other)) {
      me.neighbours.push_back({now.opinions[other], now.opinions[other] - me.opinion,
                               1.0 * neighbours[j].sign, weights.empty() ? one : weights[j],
                               other});
    } else if (kind == Weights::kShares) {
      me.self_weight += weights[j];
    }
  }
  if (kind != Weights::kRelative) return;
  T total{};
  for (const Other<T>& other : me.neighbours) total += other.weight;
  if (!(total > 0.0)) me.neighbours.clear();
  for (Other<T>& other : me.neighbours) other.weight /= total;
}

}  // namespace detail
}  // namespace opinfer::kit
