#pragma once

// All that a plugin's source needs to include.

#include <functional>
#include <memory>
#include <type_traits>
#include <utility>
#include <vector>

#include "opinfer/plugin/abi.hpp"
#include "opinfer/plugin/rule.hpp"
#include "opinfer/plugin/strategy.hpp"

namespace opinfer {

template <typename Info, typename Product>
struct Offer {
  Info info;
  std::function<std::unique_ptr<Product>(const Options&)> make;
};

using RuleOffer = Offer<RuleInfo, Rule>;
using StrategyOffer = Offer<StrategyInfo, Strategy>;

// What one library offers.
struct Plugin {
  std::vector<RuleOffer> rules;
  std::vector<StrategyOffer> strategies;

  // The type is constructed from `const Options&` where it can be, else from nothing.
  template <typename MyRule>
  void add_rule(RuleInfo info) {
    rules.push_back({std::move(info), &construct<MyRule>});
  }

  template <typename MyStrategy>
  void add_strategy(StrategyInfo info) {
    strategies.push_back({std::move(info), &construct<MyStrategy>});
  }

 private:
  template <typename Product>
  static std::unique_ptr<Product> construct([[maybe_unused]] const Options& options) {
    if constexpr (std::is_constructible_v<Product, const Options&>) {
      return std::make_unique<Product>(options);
    } else {
      return std::make_unique<Product>();
    }
  }
};

}  // namespace opinfer

// Opens the one function that makes a library a plugin:
//
//   OPINFER_PLUGIN(plugin) { plugin.add_rule<MyRule>({.name = "my_rule"}); }
// NOLINTBEGIN(bugprone-macro-parentheses): the argument is a parameter's name.
#define OPINFER_PLUGIN(plugin)                            \
  OPINFER_EXPORT const OpinferAbi* opinfer_plugin_abi() { \
    static const OpinferAbi abi = OPINFER_THIS_ABI;       \
    return &abi;                                          \
  }                                                       \
  OPINFER_EXPORT void opinfer_plugin_register(opinfer::Plugin& plugin)
// NOLINTEND(bugprone-macro-parentheses)
