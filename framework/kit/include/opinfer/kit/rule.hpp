#pragma once

// A rule from its update equation alone:
//
//   struct Stubborn {
//     template <typename T>
//     T update(const Agent<T>& me) const { ... }   // x_i(t + 1)
//   };
//   OPINFER_PLUGIN(plugin) { add_rule<Stubborn>(plugin, {.name = "stubborn", ...}); }

#include <ceres/jet.h>

#include <algorithm>

#include "opinfer/kit/chance_rule.hpp"
#include "opinfer/kit/equation.hpp"

namespace opinfer::kit {
namespace detail {

template <typename Authored>
class DifferentiatedEquation : public Equation {
 public:
  explicit DifferentiatedEquation(const Options& options) : rule_(construct<Authored>(options)) {}

  void evaluate(const Declaration& declaration, std::span<const Neighbour> neighbours,
                std::span<const double> values, std::span<const Transition> transitions,
                std::span<double> next, std::span<double> jacobian) const override {
    // The values always come from plain doubles, so that fit and simulation agree to the last bit.
    run<double>(declaration, neighbours, values, transitions,
                [&](std::size_t row, double result) { next[row] = result; });
    if (jacobian.empty()) return;

    const std::size_t width = values.size();
    std::vector<Dual> duals(values.begin(), values.end());
    for (std::size_t first = 0; first < width; first += kStride) {
      const int count = static_cast<int>(std::min<std::size_t>(kStride, width - first));
      for (int k = 0; k < count; ++k) duals[first + k].v[k] = 1;
      run<Dual>(declaration, neighbours, duals, transitions,
                [&](std::size_t row, const Dual& result) {
                  std::copy_n(result.v.data(), count, &jacobian[row * width + first]);
                });
      for (int k = 0; k < count; ++k) duals[first + k].v[k] = 0;
    }
  }

 private:
  static constexpr int kStride = 8;  // Derivatives that one pass carries.
  using Dual = ceres::Jet<double, kStride>;

  template <typename T, typename Sink>
  void run(const Declaration& declaration, std::span<const Neighbour> neighbours,
           std::span<const T> values, std::span<const Transition> transitions,
           const Sink& sink) const {
    const std::span<const T> weights = values.subspan(declaration.parameters.size());
    Agent<T> me(declaration.parameters, values);
    me.neighbours.reserve(neighbours.size());
    for (std::size_t row = 0; row < transitions.size(); ++row) {
      look_around(me, transitions[row].before, declaration.weights, neighbours, weights);
      sink(row, T(rule_.update(me)));
    }
  }

  Authored rule_;
};

// An equation as a distribution with one possibility.
template <typename Authored>
struct Certain {
  explicit Certain(const Options& options) : rule(construct<Authored>(options)) {}
  void update(const Agent<double>& me, Distribution& next) const { next.add(rule.update(me), 1); }

  Authored rule;
};

}  // namespace detail

// Offers the rule whose equation is Authored::update, with a simulator and a learner.
template <typename Authored>
void add_rule(Plugin& plugin, const Declaration& declaration) {
  if constexpr (std::is_copy_constructible_v<Authored>) {
    // Least squares fits each agent apart, and plain numbers only.
    if (std::ranges::any_of(declaration.parameters, [](const Parameter& parameter) {
          return parameter.shared || parameter.shape != ParameterShape::kNumber;
        })) {
      return add_chance_rule<detail::Certain<Authored>>(plugin, declaration);
    }
  }
  plugin.rules.push_back(
      {detail::equation_info(declaration), [declaration](const Options& options) {
         auto equation = std::make_unique<detail::DifferentiatedEquation<Authored>>(options);
         return detail::equation_rule(declaration, std::move(equation), options);
       }});
}

}  // namespace opinfer::kit
