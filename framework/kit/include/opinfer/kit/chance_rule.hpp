#pragma once

// A rule from the distribution of an agent's next opinion:
//
//   struct Mine {
//     void update(const Agent<double>& me, Distribution& next) const {
//       next.add(opinion, probability);   // Once for each thing that may happen.
//     }
//   };
//   OPINFER_PLUGIN(plugin) { add_chance_rule<Mine>(plugin, {.name = "mine", ...}); }
//
// It is learned by its likelihood and without derivatives, so it may branch on anything.

#include <functional>

#include "opinfer/kit/agent.hpp"

namespace opinfer::kit {
namespace detail {

using ChanceUpdate = std::function<void(const Agent<double>& me, Distribution& next)>;

std::unique_ptr<Rule> chance_rule(Declaration declaration, ChanceUpdate update);

}  // namespace detail

// Offers the rule whose distribution is Authored::update, with a simulator and a learner.
template <typename Authored>
void add_chance_rule(Plugin& plugin, const Declaration& declaration) {
  const auto make = [declaration](const Options& options) {
    const auto rule = detail::construct<Authored>(options);
    return detail::chance_rule(declaration, [rule](const Agent<double>& me, Distribution& next) {
      rule.update(me, next);
    });
  };
  plugin.rules.push_back({detail::info_of(declaration, /*by_likelihood=*/true), make});
}

}  // namespace opinfer::kit
