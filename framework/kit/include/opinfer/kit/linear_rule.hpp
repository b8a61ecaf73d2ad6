#pragma once

// A rule that is linear in some features, and so has exact solvers:
//
//   x_i(t + 1) = x_i(t) + sum_j |w_ij| edge_feature(j, sign_ij) + sum_k parameter_k own_feature(k)
//
//   struct Mine {
//     double edge_feature(const Situation& now, int neighbour, int sign) const { ... }
//     double own_feature(const Situation& now, int k) const { ... }   // Only with parameters.
//   };
//   OPINFER_PLUGIN(plugin) { add_linear_rule<Mine>(plugin, {.name = "mine", ...}); }
//
// Under Weights::kShares the parameters are shares too: with the weights they sum to 1.

#include <functional>

#include "opinfer/kit/declaration.hpp"

namespace opinfer::kit {
namespace detail {

struct Features {
  std::function<double(const Situation& now, int neighbour, int sign)> edge;
  std::function<double(const Situation& now, int k)> own;
};

RuleInfo linear_info(const Declaration& declaration, bool has_own_features);
std::unique_ptr<Rule> linear_rule(Declaration declaration, Features features,
                                  const Options& options);

}  // namespace detail

template <typename Authored>
void add_linear_rule(Plugin& plugin, const Declaration& declaration) {
  constexpr bool kHasOwn = requires { &Authored::own_feature; };
  const auto make = [declaration](const Options& options) {
    const auto rule = detail::construct<Authored>(options);
    detail::Features features;
    features.edge = [rule](const Situation& now, int neighbour, int sign) {
      return rule.edge_feature(now, neighbour, sign);
    };
    if constexpr (kHasOwn) {
      features.own = [rule](const Situation& now, int k) { return rule.own_feature(now, k); };
    }
    return detail::linear_rule(declaration, std::move(features), options);
  };
  plugin.rules.push_back({detail::linear_info(declaration, kHasOwn), make});
}

}  // namespace opinfer::kit
