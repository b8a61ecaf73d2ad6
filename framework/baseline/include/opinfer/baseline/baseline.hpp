#pragma once

// A baseline fits one predictor to every agent, on all its transitions and without any search.

#include <string>

#include "opinfer/plugin/plugin.hpp"

namespace opinfer {

struct BaselineOptions {
  std::string predictor;  // The default of the option `predictor`, which names the rule.
  // kFixed offers each agent all the others. kSparse falls back on that where it finds no fit.
  Support support = Support::kFixed;
};

// Offers such a strategy. Its options join those in `info`.
void add_baseline(Plugin& plugin, StrategyInfo info, const BaselineOptions& options);

}  // namespace opinfer
