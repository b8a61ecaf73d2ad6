#pragma once

#include <memory>
#include <string>

#include "opinfer/core/error.hpp"
#include "opinfer/plugin/strategy.hpp"

// The host's side of every call into a plugin. `label` names the plugin in messages.
namespace opinfer {

std::shared_ptr<const Rule> guard(std::unique_ptr<Rule> rule, RuleInfo info, std::string label);
std::shared_ptr<const Strategy> guard(std::unique_ptr<Strategy> strategy, StrategyInfo info,
                                      std::string label);

// Rethrows the current exception as one that names the plugin.
[[noreturn]] void blame(const std::string& label, const char* function);

template <typename Call>
auto call_plugin(const std::string& label, const char* function, const Call& call) {
  try {
    return call();
  } catch (...) {
    blame(label, function);
  }
}

}  // namespace opinfer
