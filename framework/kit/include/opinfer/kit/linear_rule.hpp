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
//
// Nonlinear parameters enter the features instead, and are not counted in k. To read them, a
// feature takes a last argument `const Values& me`. Such a rule may also add a term without a
// coefficient, `double fixed_move(const Situation& now, const Values& me) const`.

#include <functional>

#include "opinfer/kit/agent.hpp"

namespace opinfer::kit {

using Values = ParameterValues<double>;

namespace detail {

struct Features {
  std::function<double(const Situation& now, int neighbour, int sign, const Values& me)> edge;
  std::function<double(const Situation& now, int k, const Values& me)> own;
  std::function<double(const Situation& now, const Values& me)> fixed;
};

RuleInfo linear_info(const Declaration& declaration, bool has_own_features, bool has_fixed_move);
std::unique_ptr<Rule> linear_rule(Declaration declaration, Features features,
                                  const Options& options);

}  // namespace detail

template <typename Authored>
void add_linear_rule(Plugin& plugin, const Declaration& declaration) {
  constexpr bool kHasOwn = requires { &Authored::own_feature; };
  constexpr bool kHasFixed = requires { &Authored::fixed_move; };
  const auto make = [declaration](const Options& options) {
    const auto rule = detail::construct<Authored>(options);
    detail::Features features;
    features.edge = [rule](const Situation& now, int neighbour, int sign,
                           [[maybe_unused]] const Values& me) {
      if constexpr (requires { rule.edge_feature(now, neighbour, sign, me); }) {
        return rule.edge_feature(now, neighbour, sign, me);
      } else {
        return rule.edge_feature(now, neighbour, sign);
      }
    };
    if constexpr (kHasOwn) {
      features.own = [rule](const Situation& now, int k, [[maybe_unused]] const Values& me) {
        if constexpr (requires { rule.own_feature(now, k, me); }) {
          return rule.own_feature(now, k, me);
        } else {
          return rule.own_feature(now, k);
        }
      };
    }
    if constexpr (kHasFixed) {
      features.fixed = [rule](const Situation& now, const Values& me) {
        return rule.fixed_move(now, me);
      };
    }
    return detail::linear_rule(declaration, std::move(features), options);
  };
  plugin.rules.push_back({detail::linear_info(declaration, kHasOwn, kHasFixed), make});
}

}  // namespace opinfer::kit
